import { dialOptions, transportOptions } from './transport.js';
import type { GossipSubComponents } from '@chainsafe/libp2p-gossipsub';
import { identify, type Identify } from '@libp2p/identify';
import type { Connection, Libp2p } from '@libp2p/interface';
import { multiaddr, type Multiaddr } from '@multiformats/multiaddr';
import { createLibp2p } from 'libp2p';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../protocol/errors.js';
import { chainIdOf, type Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { canonicalJson } from '../protocol/encoding/json.js';
import type { SecretKey } from '../protocol/keys/keys.js';
import type { Entry } from './address-book.js';
import { formatPeerAddress, isLoopback, parsePeerAddress } from './addresses.js';
import { protocolsOf } from './boundary/identify.js';
import { makeRoom } from './boundary/sockets.js';
import { Discovery, type DiscoveryOptions } from './discovery.js';
import { listenError, networkError } from './error-codes.js';
import { serveGenesis } from './genesis-exchange.js';
import { Gossip } from './gossip.js';
import { transportKey } from './identity.js';
import { PEER_LIMITS, TICKS } from './limits.js';
import type { Link } from './link.js';
import { Neighbours } from './neighbours.js';
import { FRAME_LIMITS, type Network, type NetworkHandlers, type PeerId, type Topic, type Verdict } from './network.js';
import { chainAmong, GENESIS_PROTOCOL, linkProtocol } from './protocols.js';

export interface NetworkOptions extends DiscoveryOptions {
  genesis: Genesis;
  nodeKey: SecretKey;
  /** Multiaddrs. Port 0 takes a free port. */
  listen: string[];
  /** Where others reach this node, if that is not where it listens. */
  announce?: string[];
  log: Record<'debug' | 'info' | 'warn' | 'error', (facts: Record<string, unknown>, message: string) => void>;
}

interface Components extends GossipSubComponents {
  transportManager: { getAddrs(): Multiaddr[] };
}

type Host = Libp2p<{ identify: Identify; internals: { components: Components } }>;

export class Libp2pNetwork implements Network {
  readonly self: PeerId;
  private readonly chainId: Hash;
  private readonly neighbours: Neighbours;
  private readonly discovery: Discovery;
  private readonly router: Gossip;
  private readonly complaints = new LRUCache<string, true>({ max: PEER_LIMITS.knownAddresses });
  private handlers: NetworkHandlers | undefined;
  private ticker: NodeJS.Timeout | undefined;
  private ticks = 0;

  static async create(options: NetworkOptions): Promise<Libp2pNetwork> {
    const host = await createLibp2p({
      ...transportOptions(),
      start: false,
      privateKey: transportKey(options.nodeKey),
      addresses: { listen: options.listen.map((address) => parsePeerAddress(address).place) },
      services: {
        identify: identify({ runOnConnectionOpen: false }),
        internals: (components: Components) => ({ components }),
      },
    });
    return new Libp2pNetwork(host, options);
  }

  private constructor(
    private readonly host: Host,
    private readonly options: NetworkOptions,
  ) {
    this.self = host.peerId.toString();
    this.chainId = chainIdOf(options.genesis);
    this.neighbours = new Neighbours(this.self, {
      ownAddresses: () => (options.discovery ? this.addresses() : []),
      onChosen: (link, addresses) => {
        this.discovery.onHello(link, addresses);
        this.router.attach(link.connection);
      },
      longest: (kind) => this.handlers?.longest?.[kind] ?? FRAME_LIMITS.direct,
      onUp: (link) => this.onUp(link),
      onAddresses: (link, addresses) => this.discovery.onAddresses(link, addresses),
      onMessage: (link, payload) => this.tell((handlers) => handlers.onMessage(payload, link.peer)),
      onQuestion: async (link, payload) => (await this.handlers?.onQuestion(payload, link.peer)) ?? '',
      onClose: (link, reason) => this.onClose(link, reason),
    });
    this.discovery = new Discovery(options, {
      neighbours: () => this.neighbours.up(),
      wants: (peer) => this.neighbours.wants(peer),
      dial: (entry) => this.dial(entry),
    });
    this.router = new Gossip(host.services.internals.components, this.chainId, {
      admits: (connection) => this.neighbours.isChosen(connection),
      onSubscribed: (peer) => this.neighbours.linkTo(peer)?.onSubscribed(),
      onBytes: (peer) => this.neighbours.linkTo(peer)?.onHeard(),
      onGossip: (...message) => this.onGossip(...message),
    });
  }

  async start(handlers: NetworkHandlers): Promise<void> {
    const { host, options } = this;
    const genesis = Buffer.from(canonicalJson(options.genesis));
    this.handlers = handlers;
    await host.handle(GENESIS_PROTOCOL, ({ stream }) => serveGenesis(stream, genesis), { maxInboundStreams: 1 });
    await host.handle(linkProtocol(this.chainId), ({ connection, stream }) =>
      this.neighbours.greet(connection, stream),
    );
    host.addEventListener('connection:open', () => makeRoom(this.strangers(), PEER_LIMITS.strangers));
    // libp2p would keep a record of every identity that ever called, and identities cost nothing.
    host.addEventListener('peer:disconnect', ({ detail }) => void host.peerStore.delete(detail).catch(this.reportBug));
    await this.router.start();
    try {
      await host.start();
    } catch (error) {
      await this.stop();
      throw listenError(`The peer address ${options.listen.join(' or ')}`, '--p2p-port', messageOf(error));
    }
    this.ticker = setInterval(() => this.tick(), TICKS.lengthMs);
    this.discovery.tick();
  }

  async stop(): Promise<void> {
    this.handlers = undefined;
    clearInterval(this.ticker);
    this.neighbours.closeAll('this node is stopping');
    for (const connection of this.host.getConnections()) connection.abort(new Error('This node is stopping.'));
    await this.router.stop();
    await this.host.stop();
  }

  /** The multiaddrs that are bound, with the ports that they got. */
  listening(): string[] {
    return this.host.services.internals.components.transportManager.getAddrs().map(String);
  }

  /** Where others reach this node, each with its peer id. Loopback comes last. */
  addresses(): string[] {
    const { announce = [] } = this.options;
    const bound = this.listening().filter((address) => !address.startsWith('/ip6/fe80'));
    return (announce.length > 0 ? announce : bound)
      .toSorted((a, b) => Number(isLoopback(a)) - Number(isLoopback(b)))
      .map((address) => formatPeerAddress({ ...parsePeerAddress(address), peer: this.self }));
  }

  peers(): PeerId[] {
    return this.neighbours.up().map(({ peer }) => peer);
  }

  gossip(topic: Topic, payload: string): void {
    if (!this.handlers) return;
    this.router.publish(topic, payload).catch(this.reportBug);
    for (const link of this.neighbours.up()) link.onSpoken();
  }

  send(peer: PeerId, payload: string): void {
    const link = this.neighbours.linkTo(peer);
    if (link?.isUp) link.send(payload);
  }

  ask(peer: PeerId, payload: string, timeoutMs: number, answerBytes: number = FRAME_LIMITS.direct): Promise<string> {
    const link = this.neighbours.linkTo(peer);
    if (link?.isUp) return link.ask(payload, timeoutMs, answerBytes);
    return Promise.reject(networkError('PEER_UNREACHABLE', `The peer ${peer} is not connected.`));
  }

  drop(peer: PeerId, reason: string): void {
    this.options.log.warn({ peer, reason }, 'Dropped a peer');
    // Later, so that a handler which drops a peer is not told of it while it is still running.
    queueMicrotask(() => this.neighbours.ban(peer, reason));
  }

  private tick(): void {
    this.neighbours.tick();
    if (++this.ticks % TICKS.betweenExchanges === 0)
      for (const link of this.neighbours.up()) this.discovery.shareWith(link);
    for (const connection of this.host.getConnections()) {
      const isOld = Date.now() - connection.timeline.open > PEER_LIMITS.strangerMs;
      if (isOld && !this.neighbours.has(connection)) connection.abort(new Error('It never said hello.'));
    }
    this.discovery.tick();
  }

  /** Callers that are not neighbours, oldest first. */
  private strangers(): Connection[] {
    return this.host
      .getConnections()
      .filter(({ direction, status }) => direction === 'inbound' && status === 'open')
      .filter((connection) => this.neighbours.linkTo(connection.remotePeer.toString())?.connection !== connection)
      .toSorted((a, b) => a.timeline.open - b.timeline.open);
  }

  /** The address goes without its peer id, or libp2p would try all of a peer's addresses in turn under one timeout. */
  private async dial(entry: Entry): Promise<void> {
    const options = dialOptions();
    const { signal } = options;
    let connection: Connection | undefined;
    try {
      connection = await this.host.dial(multiaddr(entry.place), options);
      const peer = connection.remotePeer.toString();
      if (entry.pinned && entry.pinned !== peer) {
        this.complain(`The peer at ${entry.place} is ${peer}, not ${entry.pinned}.`);
      } else if (this.neighbours.wants((entry.peer = peer))) {
        const stream = await connection.newStream(linkProtocol(this.chainId), { signal });
        if (this.handlers) return this.neighbours.greet(connection, stream);
      }
    } catch (error) {
      const kind = error instanceof Error ? error.name : '';
      if (kind === 'InvalidPeerIdError' && messageOf(error).includes('self')) entry.peer = this.self;
      else if (kind === 'UnsupportedProtocolError' && connection) await this.explainForeign(entry, connection, signal);
      else this.options.log.debug({ address: entry.place, reason: messageOf(error) }, 'Could not reach a peer');
    }
    connection?.abort(new Error('Not wanted.'));
  }

  private async explainForeign(entry: Entry, connection: Connection, signal: AbortSignal): Promise<void> {
    this.discovery.giveUpOn(entry);
    const chainId = chainAmong(await protocolsOf(connection, signal).catch(() => []));
    const isElsewhere = chainId !== undefined && chainId !== this.chainId;
    const fact = isElsewhere ? `is on chain ${chainId}, not ${this.chainId}` : 'does not speak this protocol';
    this.complain(`The peer at ${entry.place} ${fact}.`);
  }

  private complain(message: string): void {
    if (!this.complaints.has(message)) this.options.log.warn({}, message);
    this.complaints.set(message, true);
  }

  private onUp(link: Link): void {
    this.options.log.info({ peer: link.peer, peers: this.peers().length }, 'A peer is connected');
    this.router.mendMesh().catch(this.reportBug);
    this.discovery.shareWith(link);
    this.tell((handlers) => handlers.onPeerUp(link.peer));
  }

  private onClose(link: Link, reason: string): void {
    this.router.detach(link.connection);
    if (!link.isUp || !this.handlers) return;
    this.options.log.info({ peer: link.peer, peers: this.peers().length, reason }, 'A peer has gone');
    this.tell((handlers) => handlers.onPeerDown(link.peer));
  }

  private onGossip(topic: Topic, payload: string, from: PeerId, isFirstHand: boolean): Verdict {
    const link = this.neighbours.linkTo(from);
    if (!link) return 'ignore';
    const verdict = this.tell((handlers) => handlers.onGossip(topic, payload, from)) ?? 'ignore';
    if (verdict === 'reject' && ++link.rejections === PEER_LIMITS.rejections)
      this.drop(from, 'it relays invalid gossip');
    // Where all are linked to all, a relay only makes copies. Votes are relayed even so: their author may be lying.
    const isEverywhere = isFirstHand && topic !== 'consensus' && this.neighbours.areAllNeighboursOf(link);
    return verdict === 'accept' && isEverywhere ? 'ignore' : verdict;
  }

  /** libp2p would swallow what a handler throws, or take it for the peer's fault. */
  private tell<T>(call: (handlers: NetworkHandlers) => T): T | undefined {
    try {
      return this.handlers && call(this.handlers);
    } catch (error) {
      this.reportBug(error);
      return undefined;
    }
  }

  private readonly reportBug = (error: unknown): void => {
    this.options.log.error({ err: error }, 'A message could not be handled');
  };
}
