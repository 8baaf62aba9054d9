// What a stream has received and nobody has read. yamux bounds the bytes of that, but keeps each frame as objects of its
// own, and an empty frame uses up no window at all.
import type { Stream } from '@libp2p/interface';
import { bufferOf, Spool, type Chunk } from './bytes.js';
import { boundNegotiation } from './negotiation.js';

/** Private members of a yamux stream. Tests watch them. */
interface Receiver {
  source: AsyncIterable<Chunk>;
  sourcePush(data: Chunk): void;
  sendWindowUpdate(): void;
}

interface Inflow {
  unreadBytes: number;
  /** Set once a reader has claimed the stream. */
  onBytes?: () => void;
}

const inflows = new WeakMap<Stream, Inflow>();

/** Leaves yamux one unread frame at most, and gathers those behind it. `checkUnclaimed` may throw to end the connection. */
export function guardInflow(stream: Stream, checkUnclaimed: () => void): void {
  const receiver = stream as unknown as Receiver;
  const [{ source }, push] = [receiver, receiver.sourcePush.bind(receiver)];
  const inflow: Inflow = { unreadBytes: 0 };
  const behind = new Backlog();
  inflows.set(stream, inflow);

  receiver.sourcePush = (data) => {
    if (data.byteLength === 0) return;
    if (inflow.unreadBytes > 0) behind.append(bufferOf(data));
    // A copy where it may lie for long, since a view pins the whole packet.
    else push(inflow.onBytes ? data : Buffer.from(data.subarray()));
    inflow.unreadBytes += data.byteLength;
    if (inflow.onBytes) inflow.onBytes();
    else checkUnclaimed();
  };

  async function* read(): AsyncGenerator<Chunk> {
    for await (const first of source) {
      const rest = behind.take();
      inflow.unreadBytes = 0;
      yield first;
      if (rest.length === 0) continue;
      yield* rest;
      // yamux grants room only for reads that it sees.
      if (stream.status === 'open') receiver.sendWindowUpdate();
    }
  }
  receiver.source = boundNegotiation(read(), () => stream.protocol !== undefined);
}

const PIECE_BYTES = 32 * 1024;

/** Small frames are joined into pieces, and large ones are kept as they are. */
class Backlog {
  private readonly pieces: Buffer[] = [];
  private readonly small = new Spool();

  append(bytes: Buffer): void {
    if (this.small.length + bytes.length > PIECE_BYTES) this.closePiece();
    if (bytes.length > PIECE_BYTES) this.pieces.push(bytes);
    else this.small.append(bytes, PIECE_BYTES);
  }

  take(): Buffer[] {
    this.closePiece();
    return this.pieces.splice(0);
  }

  private closePiece(): void {
    if (this.small.length > 0) this.pieces.push(this.small.take());
  }
}

/** From now on the stream may fill its window, since someone reads it. */
export function claim(stream: Stream, onBytes: () => void): void {
  const inflow = inflows.get(stream);
  if (inflow) inflow.onBytes = onBytes;
}

export function unclaimedBytes(streams: Stream[]): number {
  const all = streams.flatMap((stream) => inflows.get(stream) ?? []);
  return all.reduce((sum, { onBytes, unreadBytes }) => sum + (onBytes ? 0 : unreadBytes), 0);
}
