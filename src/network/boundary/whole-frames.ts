// This folder stands between a peer and libp2p, which trusts it with more memory and time than a node can spare.
// Promises: nothing changes on the wire. Noise, yamux, links and gossip all have their frames cut here: each is judged
// by its header before more is kept, costs the same however finely it is split, and takes its turn with other peers'.
// Relies on: the insides of the pinned libraries. test/network/boundary holds each guard, so run it after an upgrade.
import type { Stream } from '@libp2p/interface';
import { bufferOf, NO_BYTES, readVarint, Spool, type Chunk } from './bytes.js';
import { countGarbage } from './garbage.js';
import { claim } from './inflow.js';
import { LargeFrame } from './large-frames.js';
import { nextTurn } from './turns.js';

export interface Extent {
  /** Bytes at the start that are not passed on. */
  prefix: number;
  /** Bytes after the prefix. */
  length: number;
  isSkipped?: boolean;
  /** This node asked for it. */
  isAnswer?: boolean;
}

/** Of the frame that begins at `start`. Undefined while its header is incomplete; throws to refuse it. */
export type Measure = (bytes: Buffer, start: number) => Extent | undefined;

export async function* wholeFrames(source: AsyncIterable<Chunk>, measure: Measure): AsyncGenerator<Buffer, void> {
  let header = NO_BYTES;
  let unfinished: UnfinishedFrame | undefined;
  try {
    for await (const chunk of source) {
      const bytes = header.length > 0 ? Buffer.concat([header, bufferOf(chunk)]) : bufferOf(chunk);
      header = NO_BYTES;
      for (let at = 0; at < bytes.length;) {
        const turn = nextTurn();
        if (turn) await turn;
        if (!unfinished) {
          const extent = measure(bytes, at);
          if (!extent) {
            header = Buffer.from(bytes.subarray(at));
            break;
          }
          at += extent.prefix;
          if (at + extent.length <= bytes.length && !extent.isSkipped) {
            yield bytes.subarray(at, (at += extent.length));
            continue;
          }
          unfinished = new UnfinishedFrame(extent);
        }
        at += unfinished.add(bytes.subarray(at));
        if (unfinished.missing > 0) break;
        const frame = unfinished.take();
        unfinished = undefined;
        if (frame) yield frame;
      }
    }
  } finally {
    unfinished?.discard();
  }
}

/** For frames that follow their length as a varint. One above `most()` is refused, unless `mostSkipped` covers it. */
export function lengthPrefixed(most: () => number, mostSkipped = 0): Measure {
  return (bytes, start) => {
    const length = readVarint(bytes, start);
    if (!length) return undefined;
    const isSkipped = length.value > most();
    if (isSkipped && length.value > mostSkipped) throw new Error('A frame is too long.');
    return { prefix: length.end - start, length: length.value, isSkipped };
  };
}

/** For a stream that brings one answer. */
export async function firstFrame(stream: Stream, most: number, signal: AbortSignal): Promise<Buffer> {
  signal.throwIfAborted();
  signal.addEventListener('abort', () => stream.abort(new Error('It took too long.')), { once: true });
  claim(stream, () => undefined);
  const measure = lengthPrefixed(() => most);
  for await (const frame of wholeFrames(stream.source, measure)) return frame;
  throw new Error('The stream ended without an answer.');
}

/** Frames of Noise and yamux are below this. They cannot be lost, and a connection has only one of each unfinished. */
const LARGE_BYTES = 128 * 1024;

class UnfinishedFrame {
  missing: number;
  private readonly parts: Spool | LargeFrame | undefined;

  constructor(private readonly extent: Extent) {
    this.missing = extent.length;
    if (!extent.isSkipped) this.parts = extent.length > LARGE_BYTES ? new LargeFrame(extent.isAnswer) : new Spool();
  }

  /** Returns how many of the bytes were its own. */
  add(bytes: Buffer): number {
    const own = bytes.subarray(0, this.missing);
    this.missing -= own.length;
    countGarbage(own.length);
    this.parts?.append(own, this.extent.length);
    return own.length;
  }

  /** Undefined if it was skipped or lost. */
  take(): Buffer | undefined {
    return this.parts?.take();
  }

  discard(): void {
    if (this.parts instanceof LargeFrame) this.parts.discard();
  }
}
