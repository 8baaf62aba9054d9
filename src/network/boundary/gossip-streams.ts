// Gossipsub's streams, opened and read for it. It routes; it neither waits for a peer nor reads one.
import type { GossipSub } from '@chainsafe/libp2p-gossipsub';
import type { RPC } from '@chainsafe/libp2p-gossipsub/message';
import type { Connection, Stream } from '@libp2p/interface';
import { LRUCache } from 'lru-cache';
import { PEER_LIMITS } from '../limits.js';
import { bufferOf } from './bytes.js';
import { decodeRpc, MOST_IDS } from './gossip-rpc.js';
import { drained } from './outflow.js';
import { nextTurn } from './turns.js';
import { lengthPrefixed, wholeFrames } from './whole-frames.js';

/** Room in a frame for gossipsub's own words. */
const ENVELOPE_BYTES = 512 * 1024;
const NO_CONTROL: RPC.ControlMessage = { ihave: [], iwant: [], graft: [], prune: [], idontwant: [] };

/** One neighbour's pair of streams. */
export class GossipStreams {
  private outbound: Stream | undefined;
  /** The ids of messages that the peer has asked for, in Latin-1. */
  private readonly wanted = new Set<string>();

  constructor(
    private readonly router: GossipSub,
    private readonly connection: Connection,
  ) {}

  /**
   * The router opens its streams one after another, so a peer that ignores its own would hold up all others. It is told
   * of the peer twice instead: at once without a stream, and again with the open one.
   */
  async open(tellRouter: (connection: Connection) => void): Promise<void> {
    const newStream = (): Promise<Stream> =>
      this.outbound ? Promise.resolve(this.outbound) : Promise.reject(new Error('It is not open yet.'));
    const standIn = Object.assign(Object.create(this.connection) as Connection, { newStream });
    tellRouter(standIn);
    // Without it the link does not come up, and is closed for that.
    this.outbound = await this.connection.newStream(this.router.multicodecs).catch(() => undefined);
    if (this.outbound) tellRouter(standIn);
  }

  /** Ends with the stream, and throws for a frame that no honest router sends. */
  async read(stream: Stream, dataBytes: number, onFrame: () => void): Promise<void> {
    // Release 1 puts all that it was asked for in one frame, however long. That is no reason to lose the link.
    const measure = lengthPrefixed(() => dataBytes + ENVELOPE_BYTES, 2 * PEER_LIMITS.queuedBytes);
    for await (const frame of wholeFrames(stream.source, measure)) {
      onFrame();
      const { subscriptions, messages, control } = decodeRpc(frame, dataBytes);
      if (subscriptions.length > 0) await this.route({ subscriptions });
      for (const message of messages) await this.route({ messages: [message] });
      if (!control) continue;
      await this.route({ control: { ...control, iwant: [] } });
      this.takeWishes(control.iwant.flatMap(({ messageIDs }) => messageIDs));
    }
  }

  private async route(part: Partial<RPC>): Promise<void> {
    const turn = nextTurn();
    if (turn) await turn;
    // The router would remember a peer that it has been told to forget.
    if (this.connection.status !== 'open') return;
    await this.router.handleReceivedRpc(this.connection.remotePeer, { subscriptions: [], messages: [], ...part });
    // It keeps a record of each message for two minutes, for scores of topics, which this network does not use.
    this.router.score.deliveryRecords.clear();
  }

  private takeWishes(ids: Uint8Array[]): void {
    const wasIdle = this.wanted.size === 0;
    for (const id of ids.slice(0, MOST_IDS - this.wanted.size)) this.wanted.add(bufferOf(id).toString('latin1'));
    if (wasIdle) this.grantWishes().catch((error: Error) => this.connection.abort(error));
  }

  /** One message a frame, so that each fits, and none until the peer has taken the last. */
  private async grantWishes(): Promise<void> {
    for (const id of this.wanted) {
      if (this.outbound) await drained(this.outbound);
      await this.route({ control: { ...NO_CONTROL, iwant: [{ messageIDs: [Buffer.from(id, 'latin1')] }] } });
      this.wanted.delete(id);
    }
  }
}

/** The router remembers every id for a time, however many there are. Its cache is private; a test watches it. */
export function boundSeenMessages(router: GossipSub): void {
  const seen = new LRUCache<string, true>({
    maxSize: PEER_LIMITS.seenMessages,
    sizeCalculation: () => 1,
    ttl: router.opts.seenTTL,
  });
  const seenCache = Object.assign(seen, { put: (id: string) => seen.set(id, true), prune: () => undefined });
  Object.assign(router, { seenCache });
}
