import type { Batch, Disk, DiskRange, DiskReader, DiskWriter, FrozenDisk } from './disk.js';
import type { Log } from './log.js';

const CHECKPOINT = 'checkpoint';
/** Each checkpoint adds such a key and deletes the last one's, so one that LevelDB has dropped leaves a second for good. */
const LINK = 'checkpoint-link/';
const SERIAL = 'checkpoint-serial';

/** How much of the log the keys on a disk cover. */
export const checkpointOf = (disk: DiskReader): number => Number(disk.get(CHECKPOINT) ?? 0);

/**
 * The keys that follow from the log. Readers see a change at once, and the disk gets many together, at a checkpoint. So
 * a key that changes often is written once, and one that is soon deleted costs little.
 */
export class WriteBehind implements DiskReader, DiskWriter {
  /** Of the keys and values set since the last checkpoint began. */
  length = 0;
  /** Resolves once that checkpoint is on the disk. After one has failed, no later one is tried. */
  written: Promise<void> = Promise.resolve();
  private serial: number;
  private changes: Batch = new Map();
  /** Newest first: the changes, then the checkpoints that are being written. */
  private layers: readonly Batch[] = [this.changes];

  constructor(
    private readonly disk: Disk,
    private readonly log: Log,
  ) {
    this.serial = Number(disk.get(SERIAL) ?? 0);
  }

  get(key: string): string | undefined {
    return readThrough(this.layers, this.disk, key);
  }

  set(key: string, value: string | null): this {
    this.changes.set(key, value);
    this.length += key.length + (value?.length ?? 0);
    return this;
  }

  /** It tells only of what is synced. */
  async range(range: DiskRange): Promise<[key: string, value: string][]> {
    const { prefix, beyond, reverse, limit } = range;
    const isBeyond = (key: string): boolean => beyond === undefined || (reverse ? key < beyond : key > beyond);
    const changed: Batch = new Map();
    for (const layer of this.layers.toReversed()) {
      for (const key of layer.keys())
        if (key.startsWith(prefix) && isBeyond(key)) changed.set(key, layer.get(key) ?? null);
    }
    const deleted = [...changed.values()].filter((value) => value === null).length;
    const [stored] = await Promise.all([this.disk.range({ ...range, limit: limit + deleted }), this.log.synced()]);
    const merged = [...new Map([...stored, ...changed])].filter((row): row is [string, string] => row[1] !== null);
    return merged.sort(([a], [b]) => (a < b === Boolean(reverse) ? 1 : -1)).slice(0, limit);
  }

  /** One atomic write, which waits for the log, so that the keys are never ahead of it. */
  checkpoint(): Promise<void> {
    const serial = ++this.serial;
    const batch = this.changes.set(CHECKPOINT, String(this.log.size)).set(SERIAL, String(serial));
    batch.set(LINK + (serial - 1), null).set(LINK + serial, '');
    this.changes = new Map();
    this.layers = [this.changes, ...this.layers];
    this.length = 0;
    this.written = Promise.all([this.written, this.log.synced()]).then(async () => {
      await this.disk.write(batch);
      this.layers = this.layers.slice(0, -1);
    });
    return this.written;
  }

  async hasLostCheckpoint(): Promise<boolean> {
    return (await this.disk.range({ prefix: LINK, limit: 2 })).length > 1;
  }

  freeze(): FrozenDisk {
    const layers = this.layers.with(0, new Map(this.changes));
    const frozen = this.disk.freeze();
    return { get: (key) => readThrough(layers, frozen, key), release: () => frozen.release() };
  }
}

function readThrough(layers: readonly Batch[], disk: DiskReader, key: string): string | undefined {
  for (const layer of layers) {
    const value = layer.get(key);
    if (value !== undefined) return value ?? undefined;
  }
  return disk.get(key);
}
