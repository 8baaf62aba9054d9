// The seam between a node and its disk: LevelDB and a file in production, simulated ones in tests.

/** Null deletes. */
export type Batch = Map<string, string | null>;

export interface DiskReader {
  get(key: string): string | undefined;
}

export interface DiskWriter {
  /** Null deletes. */
  set(key: string, value: string | null): this;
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
export const HISTORY_FILE = 'HISTORY';

/** A file that grows at its end. Of what was appended since the last `sync`, a power cut may leave any part. */
export interface GrowingFile {
  readonly size: number;
  /** Gives fewer bytes where the file ends. */
  read(offset: number, length: number): Buffer;
  append(bytes: Buffer): void;
  truncate(size: number): void;
  sync(): Promise<void>;
}

/**
 * The greatest height that was ever stored. It is kept apart from the data, because damage at the end of the log
 * looks like a write that a power cut tore, and what is left like a whole, shorter chain.
 */
export interface HighWaterMark {
  /** Undefined where none was kept. */
  readonly height: number | undefined;
  raiseTo(height: number): void;
}

export interface Disk extends DiskReader {
  readonly mark: HighWaterMark;
  readonly history: GrowingFile;
  /** Whether it passed over damaged batches as it opened, which in format 1 may have been blocks. */
  readonly droppedWrites: boolean;
  range(range: DiskRange): Promise<[key: string, value: string][]>;
  /** All of the batch or none. Once it resolves, it survives a power cut. */
  write(batch: Batch): Promise<void>;
  /** Gives back the room of the deleted keys that have this prefix. */
  reclaim(prefix: string): Promise<void>;
  freeze(): FrozenDisk;
  close(): Promise<void>;
}
