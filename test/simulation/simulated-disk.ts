import type { Batch, Disk } from '../../src/storage/disk.js';
import { memoryDisk, memoryMark } from '../support/memory-disk.js';

/** What outlives a crash. A write takes time, and until it is synced a crash may or may not leave it there. */
export class SimulatedDisk {
  data = new Map<string, string>();
  mark = memoryMark();
  writes = 0;
  /** Every write fails with this, once it is set. */
  failure: Error | undefined;
  private unsynced: Batch | undefined;
  /** For each write, the batch that undoes it. */
  private undo: Batch[] = [];

  open(later: (run: () => void) => void): Disk {
    const write = (batch: Batch) =>
      new Promise<void>((resolve, reject) => {
        this.unsynced = batch;
        later(() => {
          this.unsynced = undefined;
          if (this.failure) return reject(this.failure);
          this.apply(batch);
          resolve();
        });
      });
    return { ...memoryDisk(this.data), write, mark: this.mark };
  }

  crash(keepUnsynced: boolean): void {
    if (this.unsynced && keepUnsynced) this.apply(this.unsynced);
    this.unsynced = undefined;
  }

  /** As a damaged log would, which leaves the mark, or an old backup. The write that founded the store stays. */
  loseNewestWrites(count: number, { keepMark = false } = {}): void {
    if (!keepMark) this.mark = memoryMark();
    for (const batch of this.undo.splice(Math.max(1, this.undo.length - count)).reverse()) this.put(batch);
  }

  /** As `stipula node reset` does, or with nothing kept. */
  wipe({ keepLocal }: { keepLocal: boolean }): void {
    this.data = new Map([...this.data].filter(([key]) => keepLocal && key.startsWith('local/')));
    this.undo = [];
    if (!keepLocal) this.mark = memoryMark();
  }

  private apply(batch: Batch): void {
    this.writes++;
    this.undo.push(new Map([...batch.keys()].map((key) => [key, this.data.get(key) ?? null])));
    this.put(batch);
  }

  private put(batch: Batch): void {
    for (const [key, value] of batch) {
      if (value === null) this.data.delete(key);
      else this.data.set(key, value);
    }
  }
}
