// Gossipsub's own decoder is given no peer's bytes. Its limits on control messages are passed under a name that it does
// not read (CVE-2026-49866), and would bound each list but not their sum.
import type { RPC } from '@chainsafe/libp2p-gossipsub/message';
import { bytesAt, FieldReader, numberAt, type Field } from './protobuf.js';

/** A router asks for, and tells of, at most this many messages of a topic at once. */
export const MOST_IDS = 5_000;
/** An honest frame may hold that many messages of three fields, a wish for as many, and as many ids of each topic. */
const MOST_FIELDS = 8 * MOST_IDS;
/** Of subscriptions, and of each kind of control message. */
const MOST_ENTRIES = 16;
const ID_BYTES = 32;
const TOPIC_BYTES = 256;
/** A back-off outlives the peer that asked for it. */
const LONGEST_BACKOFF_SECONDS = 60;

/**
 * Throws for what no honest router sends. What one might relay for others, such as a message above `dataBytes`, is left
 * out, and so is all that this network has no use for: authors, keys, other peers' records and IDONTWANT.
 */
export function decodeRpc(frame: Buffer, dataBytes: number): RPC {
  const reader = new FieldReader(MOST_FIELDS);
  const entries = (fields: Field[], number: number, most = MOST_ENTRIES): Field[][] => {
    const found = bytesAt(fields, number);
    if (found.length > most) throw new Error('A list is too long.');
    return found.map((entry) => reader.read(entry));
  };
  const rpc = reader.read(frame);
  const [control] = entries(rpc, 3, 1);
  return {
    subscriptions: entries(rpc, 1).map((entry) => ({ subscribe: numberAt(entry, 1) === 1, topic: topicAt(entry, 2) })),
    messages: entries(rpc, 2, MOST_IDS).flatMap((entry) => {
      const [data] = bytesAt(entry, 2);
      return data && data.length <= dataBytes ? { data: unpinned(data), topic: topicAt(entry, 4) } : [];
    }),
    control: control && {
      ihave: entries(control, 1).map((entry) => ({ topicID: topicAt(entry, 1), messageIDs: idsAt(entry, 2) })),
      iwant: entries(control, 2).map((entry) => ({ messageIDs: idsAt(entry, 1) })),
      graft: entries(control, 3).map((entry) => ({ topicID: topicAt(entry, 1) })),
      prune: entries(control, 4).map((entry) => ({
        topicID: topicAt(entry, 1),
        backoff: Math.min(numberAt(entry, 3) ?? 0, LONGEST_BACKOFF_SECONDS),
        peers: [],
      })),
      idontwant: [],
    },
  };
}

function topicAt(fields: Field[], number: number): string {
  return bytesAt(fields, number)[0]?.toString('latin1', 0, TOPIC_BYTES) ?? '';
}

function idsAt(fields: Field[], number: number): Buffer[] {
  const ids = bytesAt(fields, number);
  if (ids.length > MOST_IDS) throw new Error('A list is too long.');
  return ids.filter((id) => id.length === ID_BYTES);
}

/** The router keeps a message for some seconds, and a view would keep all that came with it. */
function unpinned(data: Buffer): Buffer {
  return data.buffer.byteLength > 2 * data.length ? Buffer.from(data) : data;
}
