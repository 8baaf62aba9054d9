import { protocolError } from '../error-codes.js';
import { sha256, type Hash } from '../encoding/hash.js';
import { isWellFormed } from '../encoding/json.js';
import { hashOfRow, keyOfRow, valueHash, walkTree } from './tree-pages.js';

/** A stretch of the state's keys. */
export interface KeyRange {
  prefix: string;
  after?: string;
}

/** Shows the first keys of a range with their values, that none between them is left out, and whether more follow. */
export interface StateProof {
  /** The tree's pages on the way to those keys. */
  pages: string[];
  values: string[];
}

export interface ProvenState {
  values: Map<string, string>;
  /** No further key lies in the range. */
  complete: boolean;
}

/** The range that holds just this key. */
export function exactly(key: string): KeyRange {
  return { prefix: `${key} ` };
}

/** Throws INVALID_PROOF, also for a page or value too many. */
export function checkStateProof(stateHash: Hash, { prefix, after }: KeyRange, proof: StateProof): ProvenState {
  const fail = (cause: string): Error => protocolError('INVALID_PROOF', `The proof of the state ${cause}.`);
  const unused = new Map(proof.pages.map((page) => [sha256(page), page]));
  if (unused.size < proof.pages.length) throw fail('repeats a page');
  const load = (_path: string, hash: Hash): string => {
    const page = unused.get(hash);
    if (page === undefined) throw fail(`does not lead to the state hash ${stateHash}`);
    unused.delete(hash);
    return page;
  };

  const values = new Map<string, string>();
  let complete = true;
  for (const row of walkTree(load, stateHash, prefix, after)) {
    const value = proof.values[values.size];
    if (value === undefined) {
      complete = false;
      break;
    }
    if (!isWellFormed(value) || valueHash(value) !== hashOfRow(row))
      throw fail(`gives a false value for ${keyOfRow(row)}`);
    values.set(keyOfRow(row), value);
  }
  if (unused.size > 0 || values.size < proof.values.length) throw fail('holds more than belongs to it');
  return { values, complete };
}

/** The key's value, or undefined where the proof shows that it has none. */
export function checkValueProof(stateHash: Hash, key: string, proof: StateProof): string | undefined {
  const { values, complete } = checkStateProof(stateHash, exactly(key), proof);
  if (!complete) throw protocolError('INVALID_PROOF', `The proof of the state withholds the value of ${key}.`);
  return values.get(key);
}
