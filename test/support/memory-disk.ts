import type { Disk } from '../../src/storage/disk.js';

export function memoryMark() {
  return {
    height: undefined as number | undefined,
    raiseTo(height: number) {
      this.height = Math.max(this.height ?? 0, height);
    },
  };
}

export function memoryFile() {
  const file = {
    /** With room to spare after `size`. */
    bytes: Buffer.alloc(0),
    size: 0,
    read: (offset: number, length: number) => file.bytes.subarray(offset, Math.min(file.size, offset + length)),
    append(more: Buffer) {
      const size = file.size + more.length;
      if (size > file.bytes.length) file.bytes = Buffer.concat([file.bytes], 2 * size);
      file.size += more.copy(file.bytes, file.size);
    },
    truncate: (size: number) => void (file.size = size),
    sync: async (): Promise<void> => undefined,
  };
  return file;
}

/** A disk whose every write is synced at once. Open it again, or another over the same contents, to restart. */
export function memoryDisk(data = new Map<string, string>(), history = memoryFile()) {
  return {
    data,
    history,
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
    async reclaim() {},
    async close() {},
  } satisfies Disk & { data: unknown };
}
