// yamux sends whatever the peer's window allows into a queue without a bound, so a peer could grant gigabytes and read
// nothing. Here a stream also waits for the socket, which makes the limits on the queues before it hold.
import type { AbortOptions, Stream } from '@libp2p/interface';
import { PEER_LIMITS } from '../limits.js';
import { settled } from './turns.js';

/** A connection's frames that the socket has yet to take. */
export interface SendQueue {
  readableLength: number;
  /** Without a signal it does not wait at all. */
  onEmpty(options: Ending): Promise<void>;
}

/** The signal tells that the stream has ended. */
type Ending = Required<AbortOptions>;

interface ByteList {
  byteLength: number;
  sublist(start: number, end: number): ByteList;
}

/** Private members of a yamux stream. Tests watch them. */
interface Sender {
  sendWindowCapacity: number;
  sendData(data: ByteList, ending: Ending): Promise<void>;
}

interface Outflow {
  /** Set while a write waits for the peer. */
  waiting?: Promise<void>;
  /** Since the stream last got on. */
  sentBytes: number;
  ticks: number;
}

/** With its header and Noise's tag, it fills no more than one Noise message. */
const PIECE_BYTES = 63 * 1024;

const outflows = new WeakMap<Stream, Outflow>();

export function guardOutflow(stream: Stream, queue: SendQueue): void {
  const sender = stream as unknown as Sender;
  const send = sender.sendData.bind(sender);
  const outflow: Outflow = { sentBytes: 0, ticks: 0 };
  outflows.set(stream, outflow);
  // No more than the window, or a peer that grants a byte at a time would fill the queue with frames of one byte.
  const room = (): number => Math.min(PIECE_BYTES, Math.max(1, sender.sendWindowCapacity));

  async function sendInPieces(data: ByteList, ending: Ending): Promise<void> {
    for (let at = 0; at < data.byteLength;) {
      if (queue.readableLength > room()) await queue.onEmpty(ending).catch(() => undefined);
      if (ending.signal.aborted) return;
      const piece = data.sublist(at, (at = Math.min(data.byteLength, at + room())));
      await send(piece, ending);
      outflow.sentBytes += piece.byteLength;
    }
  }

  sender.sendData = (data, ending) => {
    if (queue.readableLength + data.byteLength < room()) return send(data, ending);
    return (outflow.waiting = sendInPieces(data, ending).finally(() => (outflow.waiting = undefined)));
  };
}

/** Resolves once the peer has taken nearly all that was written. A reply that waits for this is not made in vain. */
export async function drained(stream: Stream): Promise<void> {
  const outflow = outflows.get(stream);
  for (await settled(); outflow?.waiting; await settled()) await outflow.waiting.catch(() => undefined);
}

/** To be called once a tick. For how many the stream has had something to send, and its peer has taken next to nothing. */
export function countStalledTicks(stream: Stream): number {
  const outflow = outflows.get(stream);
  if (!outflow) return 0;
  if (outflow.waiting && outflow.sentBytes < PEER_LIMITS.muxerFrameBytes) return ++outflow.ticks;
  outflow.sentBytes = 0;
  return (outflow.ticks = 0);
}
