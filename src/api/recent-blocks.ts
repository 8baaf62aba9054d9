import { LRUCache } from 'lru-cache';
import { encodeEntry, type Entry } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Archive } from '../storage/archive.js';

const LINES_KEPT_LENGTH = 16 * 1024 * 1024;
const HASHES_KEPT = 50_000;

/** What many readers of one block would each have to read or hash. It is filled only when someone asks. */
export class RecentBlocks {
  private readonly lines = new LRUCache<number, string[]>({
    maxSize: LINES_KEPT_LENGTH,
    sizeCalculation: (lines) => lines.reduce((sum, line) => sum + line.length, 200),
  });
  private readonly hashes = new LRUCache<number, Hash[]>({
    maxSize: HASHES_KEPT,
    sizeCalculation: (hashes) => hashes.length + 2,
  });

  constructor(private readonly archive: Archive) {}

  /** For a block that the archive has. */
  entryLines(height: number): string[] {
    let lines = this.lines.get(height);
    if (!lines) this.lines.set(height, (lines = this.archive.entryLines(height)));
    return lines;
  }

  entries(height: number): Entry[] {
    return this.entryLines(height).map((line) => JSON.parse(line) as Entry);
  }

  entryHashes(height: number): Hash[] {
    let hashes = this.hashes.get(height);
    if (!hashes) this.hashes.set(height, (hashes = this.entries(height).map((entry) => encodeEntry(entry).hash)));
    return hashes;
  }
}
