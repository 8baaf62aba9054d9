import type { Disk } from '../../src/storage/disk.js';

export function memoryMark() {
  return {
    height: undefined as number | undefined,
    raiseTo(height: number) {
      this.height = Math.max(this.height ?? 0, height);
    },
  };
}

/** A disk whose every write is synced at once. Open another over the same `data` to restart. */
export function memoryDisk(data = new Map<string, string>()): Disk & { data: Map<string, string> } {
  return {
    data,
    mark: memoryMark(),
    droppedWrites: false,
    get: (key) => data.get(key),
    async range({ prefix, beyond, reverse = false, limit }) {
      const isBeyond = (key: string) => beyond === undefined || (reverse ? key < beyond : key > beyond);
      const keys = [...data.keys()].filter((key) => key.startsWith(prefix) && isBeyond(key)).sort();
      return (reverse ? keys.reverse() : keys).slice(0, limit).map((key) => [key, data.get(key)!]);
    },
    async write(batch) {
      for (const [key, value] of batch) {
        if (value === null) data.delete(key);
        else data.set(key, value);
      }
    },
    freeze() {
      const copy = new Map(data);
      return { get: (key) => copy.get(key), release: async () => undefined };
    },
    async close() {},
  };
}
