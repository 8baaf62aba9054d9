import type { StateReader, StateWrites } from '../protocol/state/state.js';

/** State without a disk or a hash, for sandboxes. */
export class MemoryState implements StateReader {
  constructor(private readonly values = new Map<string, string>()) {}

  get(key: string): string | undefined {
    return this.values.get(key);
  }

  keys(prefix: string, after = ''): string[] {
    return [...this.values.keys()].filter((key) => key.startsWith(prefix) && key > after).sort();
  }

  apply(writes: StateWrites): void {
    for (const [key, value] of writes) {
      if (value === null) this.values.delete(key);
      else this.values.set(key, value);
    }
  }
}
