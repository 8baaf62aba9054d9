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

export interface Disk extends DiskReader {
  range(range: DiskRange): Promise<[key: string, value: string][]>;
  /** All of the batch or none. Once it resolves, a synced write and all before it survive a power cut. */
  write(batch: Batch, options: { sync: boolean }): Promise<void>;
  freeze(): FrozenDisk;
  close(): Promise<void>;
}
