import { keyHashOf, type Address } from '../protocol/keys/address.js';
import { formatAmount } from '../protocol/values/decimal.js';
import type { Effect, SealReason } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Request } from '../protocol/requests/request.js';
import { sealId } from '../protocol/requests/seals.js';
import { STATE_KEYS, type SealRecord } from '../protocol/state/state.js';
import type { AssetKind } from '../protocol/values/value.js';
import { lockScript, scriptsHold, unlockScript } from '../svm/script.js';
import type { Draft } from './draft.js';
import { ledgerError } from './error-codes.js';
import { findSeal, readAsset } from './records.js';

export interface Funds {
  kind: AssetKind;
  units: bigint;
}

export const amountOf = ({ kind, units }: Funds): string => formatAmount(units, kind.decimals);
export const describeFunds = (funds: Funds): string => `${amountOf(funds)} ${funds.kind.symbol}`;

/** Breaks and makes the seals of one request or obligation, and lists its effects. */
export class Purse {
  readonly effects: Effect[] = [];
  private sealsMade = 0;

  constructor(
    private readonly draft: Draft,
    private readonly origin: string,
  ) {}

  /** `proof` is the request whose signature unlocks the seals; a dry run has none. No seals hold no funds. */
  breakSeals(owner: Address, ids: readonly Hash[], proof: Request | undefined): Funds | undefined {
    let kind: AssetKind | undefined;
    let total = 0n;
    // An owner's seals share their lock, so the scripts run once.
    let openedLock: string | undefined;
    for (const id of ids) {
      const seal = findSeal(this.draft, owner, id) ?? this.refuse(owner, id);
      if (proof && seal.lock !== openedLock && !unlocks(proof, owner, seal)) {
        throw ledgerError('SEAL_LOCKED', `The request's signature does not unlock seal ${id}.`);
      }
      openedLock = seal.lock;
      kind ??= readAsset(this.draft, seal.asset);
      if (seal.asset !== kind.symbol) {
        throw ledgerError('MIXED_SEALS', `Seal ${id} holds ${seal.asset}, but the one before holds ${kind.symbol}.`);
      }
      const units = BigInt(seal.units);
      total += units;
      this.draft.delete(STATE_KEYS.seal(owner, id));
      this.effects.push({ amount: amountOf({ kind, units }), asset: kind.symbol, owner, seal: id, type: 'spend' });
    }
    return kind && { kind, units: total };
  }

  /** Nothing makes no seal. */
  give(owner: Address, funds: Funds, reason: SealReason): void {
    if (funds.units === 0n) return;
    const seal = this.makeSeal(owner, funds);
    this.effects.push({ amount: amountOf(funds), asset: funds.kind.symbol, owner, reason, seal, type: 'seal' });
  }

  pay(owner: Address, funds: Funds, from: string, role: string): void {
    const seal = this.makeSeal(owner, funds);
    this.effects.push({ amount: amountOf(funds), asset: funds.kind.symbol, from, owner, role, seal, type: 'payment' });
  }

  private makeSeal(owner: Address, { kind, units }: Funds): Hash {
    const id = sealId(this.origin, this.sealsMade++);
    const seal: SealRecord = { asset: kind.symbol, lock: lockScript(keyHashOf(owner)), units: String(units) };
    this.draft.put(STATE_KEYS.seal(owner, id), seal);
    return id;
  }

  private refuse(owner: Address, id: Hash): never {
    const listedBefore = this.effects.some((effect) => effect.type === 'spend' && effect.seal === id);
    const cause = listedBefore
      ? 'is listed twice, and a seal can be spent only once'
      : `is already spent, or was never a seal of ${owner}`;
    throw ledgerError('SEAL_UNAVAILABLE', `Seal ${id} ${cause}. Nothing was paid.`);
  }
}

/** The entry checks have verified the request's signatures, so CHECKSIG only has to find its pair among them. */
function unlocks({ signatures, signers }: Request, owner: Address, { lock }: SealRecord): boolean {
  const own = signatures[signers.indexOf(owner)];
  const isVerified = (publicKey: string, signature: string): boolean =>
    signatures.some((pair) => pair.public_key === publicKey && pair.signature === signature);
  return own !== undefined && scriptsHold(unlockScript(own.signature, own.public_key), lock, isVerified);
}
