import { canonicalJson } from '../protocol/encoding/json.js';
import type { StateWrites } from '../protocol/state/state.js';
import type { Readable } from './records.js';

/** Writes held back over some state. They reach it all together, or not at all. */
export class Draft implements Readable {
  readonly writes: StateWrites = new Map();

  constructor(private readonly base: Readable) {}

  get(key: string): string | undefined {
    const written = this.writes.get(key);
    return written === undefined ? this.base.get(key) : (written ?? undefined);
  }

  put(key: string, record: unknown): void {
    this.writes.set(key, canonicalJson(record));
  }

  delete(key: string): void {
    this.writes.set(key, null);
  }

  adopt(child: Draft): void {
    for (const [key, value] of child.writes) this.writes.set(key, value);
  }
}
