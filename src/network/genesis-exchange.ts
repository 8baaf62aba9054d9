// A newcomer has an address and nothing else, so any caller may have the genesis.
import { transportOptions } from './transport.js';
import type { Stream } from '@libp2p/interface';
import { multiaddr } from '@multiformats/multiaddr';
import { lpStream } from 'it-length-prefixed-stream';
import { createLibp2p } from 'libp2p';
import { StipulaError } from '../protocol/errors.js';
import { readGenesis, type Genesis } from '../protocol/blocks/genesis.js';
import { parseJson } from '../protocol/encoding/json.js';
import { parsePeerAddress } from './addresses.js';
import { firstFrame } from './boundary/whole-frames.js';
import { networkError } from './error-codes.js';
import { FRAME_LIMITS } from './network.js';
import { GENESIS_PROTOCOL } from './protocols.js';

export async function serveGenesis(stream: Stream, genesis: Uint8Array): Promise<void> {
  await lpStream(stream).write(genesis);
  // The stream stays open until the caller hangs up, so that the limit on streams bounds the copies in flight.
  await stream.source.next().catch(() => undefined);
  stream.abort(new Error('The genesis was sent.'));
}

/** Asks under a throwaway identity, and listens on nothing. */
export async function fetchGenesis(address: string, timeoutMs: number): Promise<Genesis> {
  const { place, peer } = parsePeerAddress(address);
  const libp2p = await createLibp2p(transportOptions());
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const connection = await libp2p.dial(multiaddr(place), { signal });
    const found = connection.remotePeer.toString();
    if (peer && peer !== found) {
      throw networkError(
        'WRONG_PEER',
        `The peer at ${place} is ${found}, not ${peer}. Ask its operator for its address.`,
      );
    }
    const stream = await connection.newStream(GENESIS_PROTOCOL, { signal });
    const frame = await firstFrame(stream, FRAME_LIMITS.direct, signal);
    return readGenesis(parseJson(new TextDecoder().decode(frame)));
  } catch (error) {
    if (error instanceof StipulaError) throw error;
    const advice = 'See that it is running, and that this is its port for peers, which stipula status prints.';
    throw networkError('PEER_UNREACHABLE', `No Stipula node answers at ${place}. ${advice}`);
  } finally {
    for (const connection of libp2p.getConnections()) connection.abort(new Error('Done.'));
    await libp2p.stop();
  }
}
