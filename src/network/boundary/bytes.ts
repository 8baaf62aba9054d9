/** Bytes as libp2p passes them on: an array, or a list of arrays. */
export interface Chunk {
  byteLength: number;
  subarray(): Uint8Array;
}

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function bufferOf(chunk: Chunk): Buffer {
  if (Buffer.isBuffer(chunk)) return chunk;
  const bytes = chunk.subarray();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Undefined if the bytes end first. Four bytes reach 256 MiB, which is more than any length or number here. */
export function readVarint(bytes: Buffer, start: number): { value: number; end: number } | undefined {
  for (let index = 0, value = 0; index < 4; index++) {
    const byte = bytes[start + index];
    if (byte === undefined) return undefined;
    value |= (byte & 0x7f) << (7 * index);
    if (byte < 0x80) return { value, end: start + index + 1 };
  }
  throw new Error('A number is too long.');
}

/** Gathers pieces by copying them. A list of views would cost hundreds of bytes a piece, and pin what each was cut from. */
export class Spool {
  length = 0;
  private room = NO_BYTES;

  /** `expected` is the most that it will come to hold. */
  append(piece: Buffer, expected: number): void {
    const length = this.length + piece.length;
    if (length > this.room.length) {
      const larger = Buffer.allocUnsafe(Math.max(length, Math.min(4 * length, expected)));
      this.room.copy(larger, 0, 0, this.length);
      this.room = larger;
    }
    piece.copy(this.room, this.length);
    this.length = length;
  }

  take(): Buffer {
    const bytes = this.room.subarray(0, this.length);
    this.room = NO_BYTES;
    this.length = 0;
    return bytes;
  }
}
