// When the log is synced and a checkpoint made, and in which order that is reported.
import type { InstanceIndex } from './instance-index.js';
import type { Log } from './log.js';
import type { StateTree } from './state-tree.js';
import type { WriteBehind } from './write-behind.js';

/** A checkpoint is made at any of these. They bound the memory that waits for it, and the time that a start takes. */
const CHECKPOINT_AT = { records: 512, pages: 12_000, length: 6 * 1024 * 1024, steps: 20_000_000 };

interface Parts {
  log: Log;
  disk: WriteBehind;
  tree: StateTree;
  instances: InstanceIndex;
}

export class Writes {
  /** Settles after every write that was asked for so far. */
  last: Promise<void> = Promise.resolve();
  private sinceCheckpoint = { records: 0, steps: 0 };

  constructor(
    private readonly parts: Parts,
    readonly recordsPerCheckpoint = CHECKPOINT_AT.records,
  ) {}

  /** For a record that took `steps` to execute. It waits for no checkpoint, unless the next is due before the last is written. */
  appended(steps = 0, onSynced?: () => void): Promise<void> {
    const { log, disk, tree } = this.parts;
    const since = this.sinceCheckpoint;
    since.records++;
    since.steps += steps;
    const isDue =
      since.records >= this.recordsPerCheckpoint ||
      since.steps >= CHECKPOINT_AT.steps ||
      tree.unflushedPages >= CHECKPOINT_AT.pages ||
      disk.length + tree.unflushedLength >= CHECKPOINT_AT.length;
    if (isDue) {
      void this.inTurn(disk.written);
      const written = this.beginCheckpoint();
      written.catch(() => void this.inTurn(written));
    }
    return this.inTurn(log.synced(), onSynced);
  }

  /** For changes that are not in the log, so that later writes wait for it too. */
  checkpoint(): Promise<void> {
    return this.inTurn(this.beginCheckpoint());
  }

  async finish(): Promise<void> {
    // Whoever asked for a write that failed has been told, and the next start makes up for a checkpoint.
    await this.last
      .then(() => (this.sinceCheckpoint.records > 0 ? this.checkpoint() : undefined))
      .catch(() => undefined);
    await this.parts.disk.written.catch(() => undefined);
  }

  private beginCheckpoint(): Promise<void> {
    const { disk, tree, instances } = this.parts;
    tree.flush();
    instances.update();
    this.sinceCheckpoint = { records: 0, steps: 0 };
    return disk.checkpoint();
  }

  /** Writes are reported in the order in which they were asked for, and none after one that failed. */
  private inTurn(written: Promise<void>, onWritten = (): void => undefined): Promise<void> {
    this.last = Promise.all([this.last, written]).then(onWritten);
    this.last.catch(() => undefined);
    return this.last;
  }
}
