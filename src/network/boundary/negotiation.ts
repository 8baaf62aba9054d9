import { PEER_LIMITS } from '../limits.js';
import { bufferOf, NO_BYTES, type Chunk } from './bytes.js';
import { nextTurn } from './turns.js';

const PIECE_BYTES = 128;

/**
 * Multistream-select answers any number of proposals, and reads a length that never ends, at an exception a byte. So
 * until `isAgreed`, bytes are doled out in small pieces, in turn and up to a limit. From then on they pass untouched.
 */
export function boundNegotiation(source: AsyncIterable<Chunk>, isAgreed: () => boolean): AsyncIterableIterator<Chunk> {
  const chunks = source[Symbol.asyncIterator]();
  let rest = NO_BYTES;
  let doledBytes = 0;

  async function dole(): Promise<IteratorResult<Chunk>> {
    if (rest.length === 0) {
      const next = await chunks.next();
      if (next.done) return next;
      rest = bufferOf(next.value);
    }
    await nextTurn();
    const piece = isAgreed() ? rest : rest.subarray(0, PIECE_BYTES);
    rest = piece.length < rest.length ? rest.subarray(piece.length) : NO_BYTES;
    doledBytes += piece.length;
    if (doledBytes > PEER_LIMITS.negotiationBytes && !isAgreed()) throw new Error('The negotiation is too long.');
    return { value: piece };
  }

  return {
    next: () => (rest.length === 0 && isAgreed() ? chunks.next() : dole()),
    return: async () => (await chunks.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
