// Records that are appended to one file and never changed. A record is a few texts, each compressed and checksummed
// on its own, so that one can be read without the others:
//
//   magic (4) | kind (1) | synced size (6) | count (4) | count × [length (4) | CRC-32 (4)] | CRC-32 of all that (4) | texts
import { brotliCompressSync, brotliDecompressSync, constants, crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { GrowingFile } from './disk.js';

const KINDS = ['requests', 'block', 'snapshot', 'votes'] as const;
export type RecordKind = (typeof KINDS)[number];

export interface LogRecord {
  kind: RecordKind;
  offset: number;
  /** Where the next begins. */
  end: number;
  count: number;
  text(index: number): string;
}

/** No UTF-8 text holds it. */
const MAGIC = Buffer.from([0xff, 0x53, 0x54, 0xfe]);
const AT = { kind: 4, syncedSize: 5, count: 11, table: 15 } as const;
const ROW_BYTES = 8;
const CHECKSUM_BYTES = 4;
const SEARCH_BYTES = 1024 * 1024;
const CACHED_LENGTH = 1024 * 1024;
const QUICKEST = { params: { [constants.BROTLI_PARAM_QUALITY]: 0 } };

interface Frame {
  kind: RecordKind;
  /** How much of the file was synced when this was appended. */
  syncedSize: number;
  spans: { offset: number; length: number; checksum: number }[];
  end: number;
}

export class Log {
  private syncedSize = 0;
  /** The sync that is under way or was the last, and the size that it covers. */
  private running = { size: 0, done: Promise.resolve() };
  /** By offset. Receipts are asked for one by one, and neighbours share a text. */
  private readonly texts = new LRUCache<number, string>({
    maxSize: CACHED_LENGTH,
    sizeCalculation: ({ length }) => length + 100,
  });
  /** What lies before it was found at the start. */
  private firstAppended: number | undefined;
  private next: Promise<void> | undefined;
  private failure: { error: unknown } | undefined;

  /** `damaged` is told where the file does not hold what was written. */
  constructor(
    private readonly file: GrowingFile,
    private readonly damaged: (offset: number) => never,
  ) {}

  get size(): number {
    return this.file.size;
  }

  /** Returns the record's offset. It can be read at once. After a failure nothing more is written, so there is no hole. */
  append(kind: RecordKind, texts: readonly string[]): number {
    if (this.failure) throw this.failure.error;
    const packed = texts.map((text) => brotliCompressSync(text, QUICKEST));
    const tableEnd = AT.table + packed.length * ROW_BYTES;
    const head = Buffer.allocUnsafe(tableEnd + CHECKSUM_BYTES);
    MAGIC.copy(head);
    head.writeUInt8(KINDS.indexOf(kind), AT.kind);
    head.writeUIntLE(this.syncedSize, AT.syncedSize, AT.count - AT.syncedSize);
    head.writeUInt32LE(packed.length, AT.count);
    for (const [index, bytes] of packed.entries()) {
      head.writeUInt32LE(crc32(bytes), head.writeUInt32LE(bytes.length, AT.table + index * ROW_BYTES));
    }
    head.writeUInt32LE(crc32(head.subarray(0, tableEnd)), tableEnd);
    const offset = this.size;
    this.firstAppended ??= offset;
    try {
      this.file.append(Buffer.concat([head, ...packed]));
    } catch (error) {
      this.failure = { error };
      throw error;
    }
    return offset;
  }

  /** Resolves once all that was appended so far is synced. Those who ask during one sync share the next. */
  synced(): Promise<void> {
    if (this.running.size === this.size) return this.running.done;
    return (this.next ??= this.running.done.then(() => {
      const { size } = this;
      const done = this.file.sync().then(
        () => void (this.syncedSize = size),
        (error: unknown) => {
          this.failure = { error };
          // Linux keeps such bytes readable and calls them clean, so the next start would take them for synced.
          if (this.firstAppended !== undefined) this.file.truncate(Math.max(this.firstAppended, this.syncedSize));
          throw error;
        },
      );
      this.running = { size, done };
      this.next = undefined;
      return done;
    }));
  }

  read(offset: number): LogRecord {
    const { kind, spans, end } = this.frameAt(offset) ?? this.damaged(offset);
    const text = (index: number): string => {
      const span = spans[index];
      if (!span) return this.damaged(offset);
      let unpacked = this.texts.get(span.offset);
      if (unpacked === undefined) {
        unpacked = brotliDecompressSync(this.bytesOf(span) ?? this.damaged(offset)).toString();
        this.texts.set(span.offset, unpacked);
      }
      return unpacked;
    };
    return { kind, offset, end, count: spans.length, text };
  }

  /** The whole records from `offset` on. What follows them must be torn: a record that was once synced is not. */
  *recordsFrom(offset: number): Iterable<LogRecord> {
    if (offset > this.size) this.damaged(this.size);
    for (let frame; (frame = this.frameAt(offset))?.spans.every((span) => this.bytesOf(span)); offset = frame.end) {
      yield this.read(offset);
    }
    if (this.wasSynced(offset)) this.damaged(offset);
  }

  /** Before anything is appended. */
  dropFrom(offset: number): void {
    if (offset > this.size) this.damaged(this.size);
    if (offset < this.size) this.file.truncate(offset);
  }

  /** Whether some later record says so. */
  private wasSynced(offset: number): boolean {
    for (let start = offset; start < this.size; start += SEARCH_BYTES) {
      const bytes = this.file.read(start, SEARCH_BYTES + MAGIC.length);
      for (let at = bytes.indexOf(MAGIC); at >= 0; at = bytes.indexOf(MAGIC, at + 1)) {
        if ((this.frameAt(start + at)?.syncedSize ?? 0) > offset) return true;
      }
    }
    return false;
  }

  private frameAt(offset: number): Frame | undefined {
    const start = this.file.read(offset, AT.table);
    if (start.length < AT.table || !start.subarray(0, MAGIC.length).equals(MAGIC)) return undefined;
    const tableEnd = AT.table + start.readUInt32LE(AT.count) * ROW_BYTES;
    let end = offset + tableEnd + CHECKSUM_BYTES;
    if (end > this.size || tableEnd > SEARCH_BYTES) return undefined;
    const head = this.file.read(offset, end - offset);
    const kind = KINDS[head.readUInt8(AT.kind)];
    if (!kind || crc32(head.subarray(0, tableEnd)) !== head.readUInt32LE(tableEnd)) return undefined;
    const spans: Frame['spans'] = [];
    for (let at = AT.table; at < tableEnd; at += ROW_BYTES) {
      const length = head.readUInt32LE(at);
      spans.push({ offset: end, length, checksum: head.readUInt32LE(at + ROW_BYTES - CHECKSUM_BYTES) });
      end += length;
    }
    return { kind, syncedSize: head.readUIntLE(AT.syncedSize, AT.count - AT.syncedSize), spans, end };
  }

  private bytesOf({ offset, length, checksum }: Frame['spans'][number]): Buffer | undefined {
    const bytes = this.file.read(offset, length);
    return bytes.length === length && crc32(bytes) === checksum ? bytes : undefined;
  }
}
