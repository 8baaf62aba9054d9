import type { Stream } from '@libp2p/interface';
import { claim } from './boundary/inflow.js';

/** The part of a yamux stream that grants the sender more room. It is private, and no option does this; a test watches it. */
interface ReceiveWindow {
  recvWindow: number;
  recvWindowCapacity: number;
  sendWindowUpdate(): void;
}

/**
 * Prepares a stream that will bring many small messages. `onBytes` also hears the parts of a message, since a large one
 * may take long to arrive.
 */
export function prepareToRead(stream: Stream, onBytes: () => void): void {
  grantRoomSparingly(stream as Stream & ReceiveWindow);
  claim(stream, onBytes);
}

/** This yamux answers every read with a packet of its own, which doubles the cost of a message. Half a window will do. */
function grantRoomSparingly(window: ReceiveWindow): void {
  const grant = window.sendWindowUpdate.bind(window);
  window.sendWindowUpdate = () => {
    if (window.recvWindowCapacity <= window.recvWindow / 2) grant();
  };
}
