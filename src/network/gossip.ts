import './with-resolvers.js';
import { createHash, randomUUID } from 'node:crypto';
import { GossipSub, type GossipSubComponents } from '@chainsafe/libp2p-gossipsub';
import { TopicValidatorResult, type Connection, type IncomingStreamData, type Topology } from '@libp2p/interface';
import { invariant } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { bufferOf } from './boundary/bytes.js';
import { boundSeenMessages, GossipStreams } from './boundary/gossip-streams.js';
import { PEER_LIMITS } from './limits.js';
import { prepareToRead } from './long-lived-stream.js';
import { FRAME_LIMITS, TOPICS, type PeerId, type Topic, type Verdict } from './network.js';
import { gossipProtocol, topicName } from './protocols.js';

export interface GossipEvents {
  /** Whether gossip may come over this connection. */
  admits(connection: Connection): Promise<boolean>;
  onSubscribed(peer: PeerId): void;
  onBytes(from: PeerId): void;
  /** `isFirstHand` where `from` says that it is the author, and so has sent the message to all its neighbours. */
  onGossip(topic: Topic, payload: string, from: PeerId, isFirstHand: boolean): Verdict;
}

/**
 * Before each payload go the end of its author's peer id and a UUID. Gossipsub swallows a message that it has seen, and
 * a resend must get through.
 */
const AUTHOR_BYTES = 8;
const SALT_BYTES = AUTHOR_BYTES + 36;
const RESULTS = {
  accept: TopicValidatorResult.Accept,
  ignore: TopicValidatorResult.Ignore,
  reject: TopicValidatorResult.Reject,
} as const;

/**
 * Gossipsub, told of peers by `attach` and `detach` instead of by libp2p. Left to itself, it puts its streams on the
 * first connection that it sees, and goes deaf if that is the one of two that gets closed.
 */
export class Gossip {
  private readonly router: GossipSub;
  private readonly author: string;
  private readonly streams = new WeakMap<Connection, GossipStreams>();
  private topology: Topology | undefined;

  constructor(
    components: GossipSubComponents,
    private readonly chainId: Hash,
    private readonly events: GossipEvents,
  ) {
    const { peerId, privateKey, peerStore, connectionManager, logger } = components;
    this.author = peerId.toString().slice(-AUTHOR_BYTES);
    const registrar = this.standIn(components.registrar);
    this.router = new GossipSub(
      { peerId, privateKey, peerStore, connectionManager, logger, registrar },
      routerOptions(chainId),
    );
    boundSeenMessages(this.router);
    this.router.multicodecs = [gossipProtocol(chainId)];
    this.router.addEventListener('subscription-change', ({ detail }) => events.onSubscribed(detail.peerId.toString()));
  }

  async start(): Promise<void> {
    await this.router.start();
    for (const topic of TOPICS) {
      const name = topicName(this.chainId, topic);
      this.router.topicValidators.set(name, (from, { data }) => {
        const [bytes, peer] = [bufferOf(data), from.toString()];
        const isFirstHand = bytes.toString('latin1', 0, AUTHOR_BYTES) === peer.slice(-AUTHOR_BYTES);
        return RESULTS[this.events.onGossip(topic, bytes.toString('utf8', SALT_BYTES), peer, isFirstHand)];
      });
      this.router.subscribe(name);
    }
  }

  stop(): Promise<void> {
    return this.router.stop();
  }

  attach(connection: Connection): void {
    const streams = new GossipStreams(this.router, connection);
    this.streams.set(connection, streams);
    void streams.open((standIn) => this.topology?.onConnect?.(connection.remotePeer, standIn));
  }

  detach(connection: Connection): void {
    this.topology?.onDisconnect?.(connection.remotePeer);
  }

  /** Only the mesh is relayed to, and it would otherwise take in a new peer only at its next heartbeat. */
  async mendMesh(): Promise<void> {
    await this.router.heartbeat();
  }

  async publish(topic: Topic, payload: string): Promise<void> {
    const data = Buffer.from(this.author + randomUUID() + payload);
    invariant(data.length <= SALT_BYTES + FRAME_LIMITS.gossip, 'gossip fits a frame');
    await this.router.publish(topicName(this.chainId, topic), data);
  }

  /** Gossip has one stream each way for as long as the link lasts, so the link ends with it. */
  private async listen({ connection, stream }: IncomingStreamData): Promise<void> {
    const streams = (await this.events.admits(connection)) && this.streams.get(connection);
    if (!streams) return stream.abort(new Error('Gossip is for neighbours.'));
    const peer = connection.remotePeer.toString();
    const onBytes = (): void => this.events.onBytes(peer);
    prepareToRead(stream, onBytes);
    try {
      await streams.read(stream, SALT_BYTES + FRAME_LIMITS.gossip, onBytes);
    } finally {
      connection.abort(new Error('Its gossip stream broke.'));
    }
  }

  private standIn(registrar: GossipSubComponents['registrar']): GossipSubComponents['registrar'] {
    return {
      getProtocols: () => registrar.getProtocols(),
      getHandler: (protocol) => registrar.getHandler(protocol),
      getTopologies: () => [],
      handle: (protocol) => registrar.handle(protocol, (incoming) => this.listen(incoming), { maxInboundStreams: 1 }),
      unhandle: (protocol) => registrar.unhandle(protocol),
      register: (protocol, topology) => {
        this.topology = topology;
        return Promise.resolve(protocol);
      },
      unregister: () => (this.topology = undefined),
    };
  }
}

function routerOptions(chainId: Hash): ConstructorParameters<typeof GossipSub>[1] {
  return {
    // Payloads carry their authors' signatures, and a second one would cost more than all the rest.
    globalSignaturePolicy: 'StrictNoSign',
    msgIdFn: ({ topic, data }) => createHash('sha256').update(topic).update(data).digest(),
    msgIdToStrFn: (id) => bufferOf(id).toString('latin1'),
    allowedTopics: TOPICS.map((topic) => topicName(chainId, topic)),
    allowPublishToZeroTopicPeers: true,
    fallbackToFloodsub: false,
    floodPublish: true,
    batchPublish: true,
    tagMeshPeers: false,
    D: 4,
    Dlo: 3,
    Dscore: 2,
    Dout: 1,
    // Whatever matters is resent by its author, so the router need neither wake often nor keep messages for long.
    heartbeatInterval: 2_000,
    mcacheLength: 2,
    mcacheGossip: 1,
    pruneBackoff: 5_000,
    seenTTL: 30_000,
    idontwantMinDataSize: Infinity,
    // Many honest nodes may share a host, and a pause breaks promises. Peers are judged by what they bring instead.
    scoreParams: { IPColocationFactorWeight: 0, behaviourPenaltyWeight: 0, retainScore: 0 },
    awaitRpcMessageHandler: true,
    maxOutboundBufferSize: PEER_LIMITS.queuedBytes,
  };
}
