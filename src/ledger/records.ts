// Typed reads of the state.
import type { Address } from '../protocol/keys/address.js';
import type { ContractCode } from '../protocol/requests/contract.js';
import { PROTOCOL_VERSION } from '../protocol/blocks/genesis.js';
import { AT_ONCE, rulesOf, type Rules } from '../protocol/rules.js';
import { invariant } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Member, Validator } from '../protocol/encoding/schemas.js';
import type { Seal } from '../protocol/requests/seals.js';
import {
  STATE_KEYS,
  timeAndId,
  type AssetRecord,
  type ChainRecord,
  type ContractRecord,
  type InstanceRecord,
  type SealRecord,
  type StateReader,
} from '../protocol/state/state.js';
import { ledgerError } from './error-codes.js';

export type Readable = Pick<StateReader, 'get'>;

function read<T>(state: Readable, key: string): T | undefined {
  const text = state.get(key);
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

function readPresent<T>(state: Readable, key: string): T {
  const record = read<T>(state, key);
  invariant(record !== undefined, `the state holds ${key}`);
  return record;
}

export const readChain = (state: Readable): ChainRecord => readPresent(state, STATE_KEYS.chain);
export const readValidators = (state: Readable): Validator[] => readPresent(state, STATE_KEYS.validators);
export const readCode = (state: Readable, id: Hash): ContractCode => readPresent(state, STATE_KEYS.code(id));

export function findMember(state: Readable, address: Address): Member | undefined {
  return read(state, STATE_KEYS.member(address));
}

export function findSeal(state: Readable, owner: Address, id: Hash): SealRecord | undefined {
  return read(state, STATE_KEYS.seal(owner, id));
}

/** Also finds the asset whose symbol differs only in case. */
export function findAsset(state: Readable, symbol: string): AssetRecord | undefined {
  return read(state, STATE_KEYS.asset(symbol));
}

export function readAsset(state: Readable, symbol: string): AssetRecord {
  const asset = findAsset(state, symbol);
  if (asset?.symbol === symbol) return asset;
  const hint = asset ? `Did you mean ${asset.symbol}?` : 'It must be issued first.';
  throw ledgerError('UNKNOWN_ASSET', `There is no asset ${symbol}. ${hint}`);
}

export function readContract(state: Readable, id: Hash): ContractRecord {
  const contract = read<ContractRecord>(state, STATE_KEYS.contract(id));
  if (!contract) throw ledgerError('UNKNOWN_CONTRACT', `There is no contract ${id}. It must be deployed first.`);
  return contract;
}

export function readInstance(state: Readable, id: Hash): InstanceRecord {
  const instance = read<InstanceRecord>(state, STATE_KEYS.instance(id));
  if (!instance) throw ledgerError('UNKNOWN_INSTANCE', `There is no instance ${id}. An agreement makes one.`);
  return instance;
}

export function sealsOf(state: StateReader, owner: Address): Seal[] {
  return Array.from(state.keys(STATE_KEYS.seal(owner, '')), (key) => {
    const { asset, units } = readPresent<SealRecord>(state, key);
    return { id: key.slice(-64), asset, units: BigInt(units) };
  });
}

/** The chain time of the earliest pending deadline. */
export function nextDeadlineMs(state: StateReader): number | undefined {
  const [first] = state.keys('due/');
  return first === undefined ? undefined : timeAndId(first).timeMs;
}

/**
 * An upgrade `AT_ONCE` begins with the first block that is made under it. A release that knows the new version makes the
 * next block so. One that does not goes on as before, and its blocks count, so the two never disagree about a block
 * until a quorum has the newer. `stated` is the version in the header of a block that is already made.
 */
export function protocolVersionAt({ protocol_version, upgrade }: ChainRecord, height: number, stated?: number): number {
  if (!upgrade) return protocol_version;
  const beginsAtOnce =
    upgrade.height === AT_ONCE && upgrade.protocol_version <= PROTOCOL_VERSION && stated !== protocol_version;
  return beginsAtOnce || height >= upgrade.height ? upgrade.protocol_version : protocol_version;
}

/** For views: the rules that the next block will follow, or the newest that this release knows. */
export function currentRules(state: Readable): Rules {
  return rulesOf(Math.min(protocolVersionAt(readChain(state), 0), PROTOCOL_VERSION));
}
