// Anyone can make an account's seals many, so a large account is read from a frozen state, a slice at a time.
import { findSeal, readAsset } from '../../ledger/records.js';
import { accountOfSeals, accountView } from '../../ledger/views/account.js';
import type { Address } from '../../protocol/keys/address.js';
import type { CertifiedHeader } from '../../protocol/blocks/block.js';
import { addressSchema, hashSchema } from '../../protocol/encoding/schemas.js';
import type { Seal } from '../../protocol/requests/seals.js';
import { exactly } from '../../protocol/state/state-proof.js';
import { STATE_KEYS, type SealRecord, type StateReader } from '../../protocol/state/state.js';
import type { StateView } from '../../storage/state-view.js';
import type { Head } from '../../storage/store.js';
import { JSON_TYPE, type Exchange } from '../exchange.js';
import { Pacer } from '../pacer.js';
import { route, TextAnswer } from '../route.js';
import { accountProof } from '../../shapes/proofs.js';
import * as shapes from '../../shapes/views.js';

const SEALS_AT_ONCE = 500;

/** The keys of the next seals, and whether they are the last. */
function sealKeys(state: StateReader, owner: Address, after?: string): { keys: string[]; areAll: boolean } {
  const keys: string[] = [];
  for (const key of state.keys(STATE_KEYS.seal(owner, ''), after)) {
    if (keys.length === SEALS_AT_ONCE) return { keys, areAll: false };
    keys.push(key);
  }
  return { keys, areAll: true };
}

function withFrozenState<Result>(
  exchange: Exchange,
  job: (state: StateView, head: Head) => Promise<Result>,
): Promise<Result> {
  return exchange.api.quotas.exports.during(exchange.client, async () => {
    const frozen = exchange.api.store.freeze();
    try {
      return await job(frozen.state, frozen.head);
    } finally {
      await frozen.release();
    }
  });
}

const getAccount = route({
  path: '/v1/accounts/:address',
  name: 'getAccount',
  summary: "An account's balances and seals",
  parameters: { address: addressSchema },
  answer: shapes.account.extend(shapes.readAt),
  handle(exchange, { address }) {
    const { state, height } = exchange.read();
    if (sealKeys(state, address).areAll) return { ...accountView(state, address), height };
    return withFrozenState(exchange, async (frozen) => {
      const seals: Seal[] = [];
      const pacer = new Pacer();
      for (const key of frozen.keys(STATE_KEYS.seal(address, ''))) {
        if (pacer.isDue) await pacer.rest();
        const id = key.slice(-64);
        const seal = findSeal(frozen, address, id);
        if (seal) seals.push({ id, asset: seal.asset, units: BigInt(seal.units) });
      }
      return { ...accountOfSeals(address, seals, (symbol) => readAsset(frozen, symbol).decimals), height };
    });
  },
});

const proveAccount = route({
  path: '/v1/proofs/accounts/:address',
  name: 'proveAccount',
  summary: "All of an account's seals, proved to be all",
  parameters: { address: addressSchema },
  answer: accountProof,
  costly: true,
  handle(exchange, { address }) {
    const { state } = exchange.read();
    const { certified } = exchange.api.store.head;
    if (sealKeys(state, address).areAll) return new TextAnswer([...proofPieces(state, certified, address)].join(''));
    return withFrozenState(exchange, (frozen) =>
      exchange.stream(JSON_TYPE, (outlet) => outlet.writeAll(proofPieces(frozen, certified, address))),
    );
  },
});

function* proofPieces(state: StateView, certified: CertifiedHeader | undefined, owner: Address): Generator<string> {
  const prefix = STATE_KEYS.seal(owner, '');
  const symbols = new Set<string>();
  yield `{"certified":${JSON.stringify(certified ?? null)},"seals":[`;
  for (let after: string | undefined; ;) {
    const { keys, areAll } = sealKeys(state, owner, after);
    const proof = state.prove({ prefix, after }, { keys: SEALS_AT_ONCE, length: Infinity });
    for (const value of proof.values) symbols.add((JSON.parse(value) as SealRecord).asset);
    yield JSON.stringify(proof) + (areAll ? '],"assets":[' : ',');
    if (areAll) break;
    after = keys.at(-1);
  }
  for (const [index, symbol] of [...symbols].entries()) {
    yield (index > 0 ? ',' : '') + JSON.stringify({ symbol, proof: state.prove(exactly(STATE_KEYS.asset(symbol))) });
  }
  yield ']}';
}

const traceSeal = route({
  path: '/v1/seals/:id/trace',
  name: 'traceSeal',
  summary: 'Where the value of a seal came from, back to its issue',
  parameters: { id: hashSchema },
  answer: shapes.sealTrace,
  costly: true,
  handle: ({ api, client }, { id }) => api.quotas.exports.during(client, () => api.seals.trace(id)),
});

export const ACCOUNT_ROUTES = [getAccount, proveAccount, traceSeal];
