import { sha256, type Hash } from '../protocol/encoding/hash.js';
import type { KeyRange, StateProof } from '../protocol/state/state-proof.js';
import type { StateReader } from '../protocol/state/state.js';
import { findInTree, hashOfRow, keyOfRow, valueHash, walkTree, type PageSource } from '../protocol/state/tree-pages.js';
import type { DiskReader } from './disk.js';

export const valueKey = (key: string): string => `state/${key}`;
export const pageKey = (path: string): string => `page/${path}`;

/** Throws. `found` is undefined for what is missing. */
export type CorruptionReport = (what: string, expected: Hash, found: Hash | undefined) => never;

export interface ProofLimits {
  keys: number;
  /** Of the values. The proof ends with the value that reaches it. */
  length: number;
}

const PROOF_LIMITS: ProofLimits = { keys: 2_000, length: 1024 * 1024 };

export function readPage(disk: DiskReader, path: string, hash: Hash, corrupted: CorruptionReport): string {
  const page = disk.get(pageKey(path));
  const found = page === undefined ? undefined : sha256(page);
  return page !== undefined && found === hash
    ? page
    : corrupted(`the tree's page ${JSON.stringify(path)}`, hash, found);
}

/** Values that need no check, since they have not come from the disk or have passed it. Null is for a deleted key. */
export interface KnownValues {
  get(key: string): string | null | undefined;
  keep?(key: string, value: string): void;
}

/** The state under one hash. What is read from the disk is checked against it, so damage is noticed and never served. */
export class StateView implements StateReader {
  constructor(
    readonly hash: Hash,
    private readonly disk: DiskReader,
    private readonly known: KnownValues,
    private readonly load: PageSource,
    private readonly corrupted: CorruptionReport,
  ) {}

  get(key: string): string | undefined {
    const known = this.known.get(key);
    if (known !== undefined) return known ?? undefined;
    const hash = findInTree(this.load, this.hash, key);
    if (hash === undefined) return undefined;
    const value = this.valueOf(key, hash);
    this.known.keep?.(key, value);
    return value;
  }

  *keys(prefix: string, after?: string): Iterable<string> {
    for (const row of walkTree(this.load, this.hash, prefix, after)) yield keyOfRow(row);
  }

  prove({ prefix, after }: KeyRange, limits = PROOF_LIMITS): StateProof {
    const proof: StateProof = { pages: [], values: [] };
    const loadAndKeep: PageSource = (path, hash) => {
      const page = this.load(path, hash);
      proof.pages.push(page);
      return page;
    };
    let length = 0;
    for (const row of walkTree(loadAndKeep, this.hash, prefix, after)) {
      if (proof.values.length >= limits.keys || length >= limits.length) break;
      const key = keyOfRow(row);
      const value = this.known.get(key) ?? this.valueOf(key, hashOfRow(row));
      proof.values.push(value);
      length += value.length;
    }
    return proof;
  }

  private valueOf(key: string, hash: Hash): string {
    const value = this.disk.get(valueKey(key));
    const found = value === undefined ? undefined : valueHash(value);
    return value !== undefined && found === hash ? value : this.corrupted(`the record ${key}`, hash, found);
  }
}
