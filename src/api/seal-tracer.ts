import type { SealOrigin, SealTrace } from '../shapes/views.js';
import { formatAmount, parseAmount } from '../protocol/values/decimal.js';
import type { Entry } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { sealId } from '../protocol/requests/seals.js';
import type { Store } from '../storage/store.js';
import { apiError } from './error-codes.js';
import { beforeSnapshot } from './ids.js';
import { API_LIMITS } from './limits.js';
import { Pacer } from './pacer.js';

/** Follows value backwards through the archive. */
export class SealTracer {
  private founding: Map<Hash, SealOrigin> | undefined;

  constructor(private readonly store: Store) {}

  has(id: Hash): boolean {
    return this.store.archive.sealOrigin(id) !== undefined || this.ofGenesis().has(id);
  }

  async trace(id: Hash): Promise<SealTrace> {
    const { store } = this;
    if (!this.has(id)) {
      throw store.firstHeight > 1
        ? beforeSnapshot(store, `the origin of seal ${id}`)
        : apiError('UNKNOWN_SEAL', `There never was a seal ${id}.`);
    }
    const trace: SealTrace = { seals: [], untraced: [] };
    const effort = { pacer: new Pacer(), steps: 0 };
    const found = new Set([id]);
    // A set's iterator also visits what is added on the way.
    for (const seal of found) {
      const mayGoOn = trace.seals.length < API_LIMITS.sealsTraced && effort.steps < API_LIMITS.stepsTraced;
      const origin = mayGoOn ? await this.originOf(seal, effort) : undefined;
      if (origin) trace.seals.push(origin);
      else trace.untraced.push(seal);
      for (const parent of origin?.from ?? []) found.add(parent);
    }
    if (trace.seals.length === 0) throw beforeSnapshot(store, `what was paid into the instance that made seal ${id}`);
    return trace;
  }

  private async originOf(id: Hash, effort: { pacer: Pacer; steps: number }): Promise<SealOrigin | undefined> {
    const { archive } = this.store;
    if (effort.pacer.isDue) await effort.pacer.rest();
    const entry = archive.sealOrigin(id);
    const made = entry?.effects.find(
      (effect) => (effect.type === 'seal' || effect.type === 'payment') && effect.seal === id,
    );
    if (!entry || (made?.type !== 'seal' && made?.type !== 'payment')) return this.ofGenesis().get(id);
    const { owner, asset, amount } = made;
    const { height, time, instance_id } = entry;
    const from = spentIn(entry, asset);
    // A contract pools what it is paid, so a payment comes from all of that.
    for (let step = made.type === 'payment' ? (entry.step ?? 0) - 1 : 0; step > 1; step--, effort.steps++) {
      if (effort.pacer.isDue) await effort.pacer.rest();
      const earlier = archive.step(instance_id ?? '', step);
      if (!earlier) return undefined;
      from.push(...spentIn(earlier, asset));
    }
    const origin = made.type === 'payment' ? made.type : made.reason;
    const request_id = entry.type === 'obligation' ? undefined : entry.request_id;
    return { id, owner, asset, amount, origin, height, time, request_id, instance_id, from };
  }

  private ofGenesis(): Map<Hash, SealOrigin> {
    const { genesis, chainId } = this.store;
    return (this.founding ??= new Map(
      genesis.assets.flatMap((kind) =>
        kind.balances
          .map(({ address, amount }) => ({ owner: address, units: parseAmount(amount, kind) }))
          .filter(({ units }) => units > 0n)
          .map(({ owner, units }, index): [Hash, SealOrigin] => {
            const id = sealId(`${chainId}/${kind.symbol}`, index);
            const holding = { asset: kind.symbol, amount: formatAmount(units, kind.decimals) };
            return [id, { id, owner, ...holding, origin: 'genesis', height: 0, time: genesis.time, from: [] }];
          }),
      ),
    ));
  }
}

function spentIn({ effects }: Entry, asset: string): Hash[] {
  return effects.flatMap((effect) => (effect.type === 'spend' && effect.asset === asset ? effect.seal : []));
}
