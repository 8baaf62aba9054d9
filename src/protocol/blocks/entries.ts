// What a block did, entry by entry: a receipt for each request, a firing for each deadline that fell due.
import type { Address } from '../keys/address.js';
import type { ErrorBody } from '../errors.js';
import { domainHash, type Hash } from '../encoding/hash.js';
import { canonicalJson } from '../encoding/json.js';
import type { ActionName } from '../requests/request.js';
import type { ValueType } from '../values/value.js';

interface Amount {
  /** The asset's symbol. */
  asset: string;
  /** With all of the asset's decimals. */
  amount: string;
}

export type SealReason = 'change' | 'issue' | 'mint' | 'merge' | 'faucet';

export type Effect =
  | ({ type: 'spend'; seal: Hash; owner: Address } & Amount)
  | ({ type: 'seal'; seal: Hash; owner: Address; reason: SealReason } & Amount)
  /** Within a contract. `from` and `to` name its assets or the function's asset parameters. */
  | ({ type: 'move'; from: string; to: string } & Amount)
  /** Out of a contract, as a new seal of the party in `role`. */
  | ({ type: 'payment'; from: string; role: string; owner: Address; seal: Hash } & Amount)
  | { type: 'set'; field: string; value: string; value_type: ValueType }
  /** `to` lists roles. */
  | { type: 'message'; to: string[]; value: string; value_type: ValueType }
  /** Of a series, `due` is the first of `count` occurrences, a duration of `every` apart. */
  | { type: 'deadline'; obligation: string; due: number; label?: string; every?: string; count?: number }
  /** A pending deadline is dropped, with the rest of its series. Replaced: its label was scheduled again. */
  | { type: 'cancel'; obligation: string; due: number; label: string; reason: 'cancelled' | 'replaced' }
  /** `from` is null for the agreement. */
  | { type: 'state'; from: string | null; to: string };

interface EntryBase {
  height: number;
  /** The block's time. */
  time: number;
  /** Whom it concerns: its signers, the parties of the instance that it changed, whoever got a seal. */
  accounts: Address[];
  effects: Effect[];
  error?: ErrorBody;
}

export interface Receipt extends EntryBase {
  type: ActionName;
  request_id: Hash;
  status: 'applied' | 'failed';
  contract_id?: Hash;
  instance_id?: Hash;
  function?: string;
  caller?: Address;
  /** Its place in the instance's history, where the agreement is 1. A failed request has none. */
  step?: number;
  /** Where the instance stands once any deadline that this call made due at once has been settled too. */
  state?: string;
}

export interface Firing extends EntryBase {
  type: 'obligation';
  /** Dropped: when it fell due, the instance was not in the obligation's state, or its condition was false. */
  status: 'applied' | 'failed' | 'dropped';
  instance_id: Hash;
  obligation: string;
  due: number;
  label?: string;
  /** Of a series: which occurrence it is, counted from 1, and how many there are. The rest go on, whatever its status. */
  occurrence?: number;
  count?: number;
  /** Where it was dropped in its own state. */
  reason?: 'condition';
  step: number;
  state: string;
}

export type Entry = Receipt | Firing;

export interface EntryPosition {
  height: number;
  /** Among the block's entries. */
  index: number;
}

export interface EncodedEntry {
  entry: Entry;
  /** JSON, on one line. */
  text: string;
  /** Covers an error's code but not its message, so that a release can reword one without forking the chain. */
  hash: Hash;
  /** Of the text that was hashed. */
  hashedLength: number;
}

export function encodeEntry(entry: Entry): EncodedEntry {
  const { error } = entry;
  const hashed = canonicalJson(error ? { ...entry, error: { code: error.code } } : entry);
  // A message that quotes a user's text may have cut a character in half, which canonical JSON would refuse.
  const text = error ? JSON.stringify(entry) : hashed;
  return { entry, text, hash: domainHash('entry', hashed), hashedLength: hashed.length };
}

/** An instance's running hash, which starts as its id, after one more step. */
export function extendHistory(historyHash: Hash, hashOfEntry: Hash): Hash {
  return domainHash('history', historyHash + hashOfEntry);
}
