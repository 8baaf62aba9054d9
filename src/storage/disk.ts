// The seam between a node and its disk: LevelDB in production, a simulated one in tests.

/** Null deletes. */
export type Batch = Map<string, string | null>;

export interface DiskReader {
  get(key: string): string | undefined;
}

export interface DiskRange {
  /** Keys are ASCII. */
  prefix: string;
  /** Start beyond this key: above it, or below it when in reverse. */
  beyond?: string;
  reverse?: boolean;
  limit: number;
}

/** The disk as it was at one moment. */
export interface FrozenDisk extends DiskReader {
  release(): Promise<void>;
}

export const MARK_FILE = 'REACHED';

/**
 * The greatest height that was ever stored. It is kept apart from the data, because LevelDB passes over a damaged log
 * without an error, and what is left looks like a whole, shorter chain.
 */
export interface HighWaterMark {
  /** Undefined where none was kept. */
  readonly height: number | undefined;
  raiseTo(height: number): void;
}

export interface Disk extends DiskReader {
  readonly mark: HighWaterMark;
  /** Whether it passed over damaged writes as it opened. A write that a power cut tore is one. */
  readonly droppedWrites: boolean;
  range(range: DiskRange): Promise<[key: string, value: string][]>;
  /** All of the batch or none. Once it resolves, a synced write and all before it survive a power cut. */
  write(batch: Batch, options: { sync: boolean }): Promise<void>;
  freeze(): FrozenDisk;
  close(): Promise<void>;
}
