import type { Connection } from '@libp2p/interface';
import { bytesAt, FieldReader } from './protobuf.js';
import { firstFrame } from './whole-frames.js';

const IDENTIFY_PROTOCOL = '/ipfs/id/1.0.0';
const ANSWER_BYTES = 8 * 1024;
const PROTOCOLS_FIELD = 3;

/** Asks a peer what it speaks. libp2p's own asker would also parse the keys in the answer, of whatever type. */
export async function protocolsOf(connection: Connection, signal: AbortSignal): Promise<string[]> {
  const stream = await connection.newStream(IDENTIFY_PROTOCOL, { signal });
  const answer = await firstFrame(stream, ANSWER_BYTES, signal);
  return bytesAt(new FieldReader(ANSWER_BYTES).read(answer), PROTOCOLS_FIELD).map(String);
}
