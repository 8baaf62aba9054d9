// Finds the whole id for a prefix. A whole id is taken as it is, whether or not anything has it.
import { StipulaError } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { STATE_KEYS, type StateReader } from '../protocol/state/state.js';
import type { Store } from '../storage/store.js';
import { apiError } from './error-codes.js';

export const isWhole = (prefix: string): boolean => prefix.length === 64;

/** At most two, which is enough to know whether there is just one. */
export function idsInState(state: StateReader, kind: 'instance' | 'contract', prefix: string): Hash[] {
  const [first, second] = state.keys(STATE_KEYS[kind](prefix));
  return [first, second].flatMap((key) => key?.slice(-64) ?? []);
}

export function theOnly(ids: readonly Hash[], prefix: string): Hash | undefined {
  const [id, another] = new Set(ids);
  if (another === undefined) return id;
  throw apiError('AMBIGUOUS_ID', `Both ${id} and ${another} start with ${prefix}. Give more digits.`);
}

export function wholeId(state: StateReader, kind: 'instance' | 'contract', prefix: string): Hash {
  const id = isWhole(prefix) ? prefix : theOnly(idsInState(state, kind, prefix), prefix);
  if (id) return id;
  throw new StipulaError(
    kind === 'instance' ? 'UNKNOWN_INSTANCE' : 'UNKNOWN_CONTRACT',
    `No ${kind}'s id starts with ${prefix}.`,
  );
}

/** A prefix finds only requests that are in a block. */
export async function wholeRequestId({ archive }: Store, prefix: string): Promise<Hash> {
  const id = isWhole(prefix) ? prefix : theOnly(await archive.requestIdsStartingWith(prefix, 2), prefix);
  if (id) return id;
  throw apiError('UNKNOWN_REQUEST', `No request in a block has an id that starts with ${prefix}.`);
}

export function beforeSnapshot({ firstHeight }: Store, what: string): Error {
  const cause = `This node began from a snapshot and has the blocks from ${firstHeight} on, so it lacks ${what}.`;
  return apiError('HISTORY_UNAVAILABLE', `${cause} Ask a node that has the whole history.`);
}

export function notInArchive(store: Store, id: Hash): Error {
  if (store.firstHeight > 1) return beforeSnapshot(store, `request ${id}, if there was one`);
  return apiError('UNKNOWN_REQUEST', `Request ${id} is in no block.`);
}
