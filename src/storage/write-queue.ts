import type { Batch, Disk, DiskRange, DiskReader, FrozenDisk } from './disk.js';

/**
 * Writes batches one after another and lets readers see each at once and whole, although the disk works on another
 * thread. After a write has failed, no later one is tried, so the disk never holds a history with a hole.
 */
export class WriteQueue implements DiskReader {
  /** Newest first. */
  private pending: readonly Batch[] = [];
  private last: Promise<void> = Promise.resolve();

  constructor(private readonly disk: Disk) {}

  get(key: string): string | undefined {
    return readThrough(this.pending, this.disk, key);
  }

  async range(range: DiskRange): Promise<[key: string, value: string][]> {
    await this.last;
    return this.disk.range(range);
  }

  /** Resolves once the batch is synced. `onSynced` runs before anyone else hears of that. */
  write(batch: Batch, onSynced?: () => void): Promise<void> {
    this.pending = [batch, ...this.pending];
    this.last = this.last.then(async () => {
      await this.disk.write(batch, { sync: true });
      this.pending = this.pending.slice(0, -1);
      onSynced?.();
    });
    return this.last;
  }

  /** Resolves once all that was written so far is synced. */
  synced(): Promise<void> {
    return this.last;
  }

  freeze(): FrozenDisk {
    const { pending } = this;
    const frozen = this.disk.freeze();
    return { get: (key) => readThrough(pending, frozen, key), release: () => frozen.release() };
  }

  async close(): Promise<void> {
    // Whoever asked for a write that failed has been told.
    await this.last.catch(() => undefined);
    await this.disk.close();
  }
}

function readThrough(pending: readonly Batch[], disk: DiskReader, key: string): string | undefined {
  for (const batch of pending) {
    const value = batch.get(key);
    if (value !== undefined) return value ?? undefined;
  }
  return disk.get(key);
}
