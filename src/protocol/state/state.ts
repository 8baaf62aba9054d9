// This folder has the whole state: its keys, the records stored under them as canonical JSON, and its tree.
// Promises: the state hash follows from the keys and values alone, and a proof shows a range of keys to be complete.
// Relies on: every key coming from `STATE_KEYS`, since the tree's pages use the space as a separator.
import type { Address } from '../keys/address.js';
import type { ContractMetadata } from '../requests/contract.js';
import type { Hash } from '../encoding/hash.js';
import type { AssetKind, Value } from '../values/value.js';
import type { Calendar } from '../values/zone.js';

export interface StateReader {
  get(key: string): string | undefined;
  /** The keys that begin with `prefix` and come after `after`, in ascending order, found as they are asked for. */
  keys(prefix: string, after?: string): Iterable<string>;
}

/** Null deletes. */
export type StateWrites = Map<string, string | null>;

/** Fixed width, so that keys sort as the numbers do. Twelve digits hold any time and height. */
export function sortable(count: number): string {
  // In halves, because V8 is slow to print a number over 31 bits in hex.
  const half = (bits: number): string => bits.toString(16).padStart(6, '0');
  return half(Math.floor(count / 2 ** 24)) + half(count % 2 ** 24);
}

/** Keys are printable ASCII without spaces. */
export const STATE_KEYS = {
  chain: 'chain',
  /** A list of `Validator`, in the order in which they lead. */
  validators: 'validators',
  member: (address: Address): string => `member/${address}`,
  /** Symbols that differ only in case share a key, so that `eur` cannot pass for `EUR`. */
  asset: (symbol: string): string => `asset/${symbol.toUpperCase()}`,
  /** An owner's seals lie together, so that one proof shows a balance to be complete. */
  seal: (owner: Address, id: Hash): string => `seal/${owner}/${id}`,
  contract: (id: Hash): string => `contract/${id}`,
  /** A `ContractCode`. */
  code: (id: Hash): string => `code/${id}`,
  instance: (id: Hash): string => `instance/${id}`,
  /** Marks that the instance has a deadline at that instant. The first such key is the chain's next deadline. */
  due: (dueMs: number, instanceId: Hash): string => `due/${sortable(dueMs)}/${instanceId}`,
  /** The height at which a request was included. Sorted by expiry, so that those to forget come first. */
  used: (expiresMs: number, requestId: Hash): string => `used/${sortable(expiresMs)}/${requestId}`,
} as const;

/** Splits a `due` or `used` key. */
export function timeAndId(key: string): { timeMs: number; id: Hash } {
  return { timeMs: Number.parseInt(key.slice(-77, -65), 16), id: key.slice(-64) };
}

export interface ChainRecord {
  chain_id: Hash;
  protocol_version: number;
  upgrade?: { protocol_version: number; height: number };
  /** How far chain time runs ahead of real time. Zero except on a development chain. */
  warp_ms: number;
}

export interface AssetRecord extends AssetKind {
  issuer: Address;
  mintable: boolean;
  supply_units: string;
}

export interface SealRecord {
  asset: string;
  units: string;
  lock: string;
}

export interface ContractRecord {
  deployer: Address;
  height: number;
  time: number;
  request_id: Hash;
  metadata?: ContractMetadata;
}

/** Occurrence k, counted from 1, is due at `first` plus k - 1 periods on the agreement's calendar. */
export interface Series {
  first: number;
  /** A duration. */
  every: string;
  /** The one that is pending. */
  occurrence: number;
  count: number;
}

export interface Deadline {
  obligation: string;
  /** Of a series, its next occurrence. */
  due: number;
  /** The name by which it can be cancelled or replaced. */
  label?: string;
  series?: Series;
  /** Keeps a series' turn among the deadlines of one instant. Only from the first series on; none comes first. */
  order?: number;
  /** Whose call scheduled it, as a place among the contract's parties. Only under rules that reserve slots. */
  party?: number;
  /** Its place among all instances' deadlines, if it was set for a time that had passed. That must not jump the queue. */
  queued?: number;
}

export interface InstanceRecord {
  contract_id: Hash;
  /** Of the agreement. */
  height: number;
  state: string;
  parties: Record<string, Address>;
  /** The kind of asset in each of the contract's asset groups. */
  kinds: AssetKind[];
  calendar?: Calendar;
  fields: Record<string, Value>;
  /** Smallest units by the asset's name in the contract. An empty asset is absent. */
  holding_units: Record<string, string>;
  /** Earliest first; at one instant, in the order in which they were scheduled. */
  deadlines: Deadline[];
  /** By role: when a block last had to leave many of its due deadlines for later. */
  behind?: Record<string, number>;
  step: number;
  history_hash: Hash;
}
