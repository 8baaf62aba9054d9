import type { Stream } from '@libp2p/interface';
import { lpStream, type LengthPrefixedStream } from 'it-length-prefixed-stream';
import { readVarint } from './boundary/bytes.js';
import { wholeFrames, type Measure } from './boundary/whole-frames.js';
import { PEER_LIMITS } from './limits.js';
import { FRAME_LIMITS } from './network.js';

/** On the wire a frame is its length, the index of its kind, a question's number and the text. Only ever append. */
const KINDS = [
  'hello',
  'ready',
  'ping',
  'addresses',
  'message',
  'question',
  'answer',
  'refusal',
  'neighbours',
] as const;
const HEADER_BYTES = 5;
const FRAMES_PER_WRITE = 256;

export interface Frame {
  /** Undefined for one that a later release added. */
  kind: (typeof KINDS)[number] | undefined;
  serial: number;
  /** UTF-8. */
  body: Buffer;
}

/** The first words of a body, each a string of its own: a part of one long string would keep all of that alive. */
export function wordsOf(body: Buffer, most: number): string[] {
  const words: string[] = [];
  for (let start = 0, count = 0; start < body.length && count < most; count++) {
    const space = body.indexOf(' ', start);
    const end = space < 0 ? body.length : space;
    if (end - start <= PEER_LIMITS.addressLength) words.push(body.toString('utf8', start, end));
    start = end + 1;
  }
  return words;
}

/** Frames both ways over one long-lived stream. Those that are sent in one turn leave in one packet. */
export class FrameStream {
  private readonly wire: LengthPrefixedStream;
  private readonly queue: Buffer[] = [];
  private queuedBytes = 0;
  private writing = false;

  constructor(private readonly stream: Stream) {
    this.wire = lpStream(stream);
  }

  /** `wants` sees each header before the body is kept, and may throw. So does a frame that is too long or too short. */
  async *read(wants: (kind: Frame['kind'], serial: number, bytes: number) => boolean): AsyncGenerator<Frame> {
    const measure: Measure = (bytes, start) => {
      const length = readVarint(bytes, start);
      if (!length) return undefined;
      const bodyBytes = length.value - HEADER_BYTES;
      if (bodyBytes < 0 || bodyBytes > FRAME_LIMITS.direct) throw new Error('A frame is too long or too short.');
      if (length.end + HEADER_BYTES > bytes.length) return undefined;
      const kind = KINDS[bytes.readUInt8(length.end)];
      const isWanted = wants(kind, bytes.readUInt32BE(length.end + 1), bodyBytes);
      return { prefix: length.end - start, length: length.value, isSkipped: !isWanted, isAnswer: kind === 'answer' };
    };
    for await (const frame of wholeFrames(this.stream.source, measure)) {
      yield { kind: KINDS[frame.readUInt8(0)], serial: frame.readUInt32BE(1), body: frame.subarray(HEADER_BYTES) };
    }
  }

  /** False if the frame is too large, or too much is waiting already. */
  write(kind: (typeof KINDS)[number], text = '', serial = 0): boolean {
    const length = Buffer.byteLength(text);
    const isFull = this.queuedBytes + length > PEER_LIMITS.queuedBytes || this.queue.length >= PEER_LIMITS.queuedFrames;
    if (isFull || length > FRAME_LIMITS.direct) return false;
    const frame = Buffer.allocUnsafe(HEADER_BYTES + length);
    frame.writeUInt8(KINDS.indexOf(kind), 0);
    frame.writeUInt32BE(serial, 1);
    frame.write(text, HEADER_BYTES);
    this.queue.push(frame);
    this.queuedBytes += frame.length;
    if (!this.writing) {
      this.writing = true;
      // A stream that cannot be written cannot be read either, and the reader reports it.
      queueMicrotask(() => void this.flush().catch(() => undefined));
    }
    return true;
  }

  private async flush(): Promise<void> {
    while (this.queue.length > 0) {
      const frames = this.queue.splice(0, FRAMES_PER_WRITE);
      await this.wire.writeV(frames);
      for (const frame of frames) this.queuedBytes -= frame.length;
    }
    this.writing = false;
  }
}
