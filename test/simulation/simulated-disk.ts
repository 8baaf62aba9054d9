import { certifiedIn } from '../../src/storage/archive.js';
import type { Batch, Disk } from '../../src/storage/disk.js';
import { localRecordsOf } from '../../src/storage/local-records.js';
import { Log } from '../../src/storage/log.js';
import { memoryDisk, memoryFile, memoryMark } from '../support/memory-disk.js';
import type { Random } from './random.js';

/** What outlives a crash. A write takes time, and until it is synced a crash may leave all, part or none of it. */
export class SimulatedDisk {
  data = new Map<string, string>();
  history = memoryFile();
  mark = memoryMark();
  /** Syncs of the log, and batches. */
  writes = 0;
  /** Every write fails with this, once it is set. */
  failure: Error | undefined;
  private unsynced: Batch | undefined;
  private syncedSize = 0;
  /** For each write, what undoes it. */
  private undo: { size: number; batch?: Batch }[] = [];
  private seen = { size: 0, height: 0, votes: undefined as string | undefined };

  open(later: (run: () => void) => void): Disk {
    const slowly = (apply: () => void) =>
      new Promise<void>((resolve, reject) => later(() => (this.failure ? reject(this.failure) : resolve(apply()))));
    const write = (batch: Batch) => {
      this.unsynced = batch;
      return slowly(() => this.apply(batch));
    };
    this.history.sync = () => {
      const { size } = this.history;
      return slowly(() => this.syncUpTo(size));
    };
    const history = Object.assign(Object.create(this.history), { truncate: (size) => this.cutTo(size) });
    return { ...memoryDisk(this.data, history), write, mark: this.mark };
  }

  /** What a crash could not take back. */
  get durable(): { height: number; votes: string | undefined } {
    const log = this.syncedLog();
    const last = {};
    for (let record; this.seen.size < log.size; this.seen.size = record.end) {
      record = log.read(this.seen.size);
      last[record.kind === 'snapshot' ? 'block' : record.kind] = record;
    }
    if (last.block) this.seen.height = certifiedIn(last.block).header.height;
    if (last.votes) this.seen.votes = last.votes.text(0);
    return { height: this.seen.height, votes: this.seen.votes ?? this.data.get('local/votes') };
  }

  crash(random: Random): void {
    if (this.unsynced && random.chance(0.3)) this.apply(this.unsynced);
    this.unsynced = undefined;
    const { history, syncedSize } = this;
    const somewhere = () => Math.floor(random.between(syncedSize, history.size));
    const fate = random.pick(['lost', 'lost', 'kept', 'cut short', 'with a hole']);
    if (fate === 'lost') history.truncate(syncedSize);
    if (fate === 'cut short') history.truncate(somewhere());
    if (fate === 'with a hole') history.bytes.fill(0, ...[somewhere(), somewhere()].sort((a, b) => a - b));
  }

  /** As a damaged log would, which leaves the mark, or an old backup. The write that founded the store stays. */
  loseNewestWrites(count: number, { keepMark = false } = {}): void {
    if (!keepMark) this.mark = memoryMark();
    while (count > 0 && this.undo.length > 1) {
      const { size, batch } = this.undo.pop()!;
      if (batch) this.put(batch);
      else count--;
      this.cutTo(size);
    }
  }

  /** As `stipula node reset` does, or with nothing kept. */
  wipe({ keepLocal }: { keepLocal: boolean }): void {
    const disk = memoryDisk(this.data, this.history);
    const stored = [...this.data].filter(([key]) => key.startsWith('local/'));
    const kept = keepLocal ? Object.entries(localRecordsOf(disk, stored)) : [];
    this.data = new Map(kept.map(([name, text]) => [`local/${name}`, text]));
    this.cutTo(0);
    this.undo = [];
    if (!keepLocal) this.mark = memoryMark();
  }

  private syncedLog(): Log {
    return new Log({ ...this.history, size: this.syncedSize }, (offset) => {
      throw new Error(`What was synced is damaged at byte ${offset}.`);
    });
  }

  private cutTo(size: number): void {
    this.history.truncate(size);
    this.syncedSize = Math.min(this.syncedSize, size);
    this.seen = { size: 0, height: 0, votes: undefined };
  }

  private syncUpTo(size: number): void {
    this.writes++;
    this.undo.push({ size: this.syncedSize });
    this.syncedSize = size;
  }

  private apply(batch: Batch): void {
    this.writes++;
    this.unsynced = undefined;
    const before = new Map([...batch.keys()].map((key) => [key, this.data.get(key) ?? null]));
    this.undo.push({ size: this.syncedSize, batch: before });
    this.put(batch);
  }

  private put(batch: Batch): void {
    for (const [key, value] of batch) {
      if (value === null) this.data.delete(key);
      else this.data.set(key, value);
    }
  }
}
