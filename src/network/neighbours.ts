import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Connection, Stream } from '@libp2p/interface';
import { LRUCache } from 'lru-cache';
import { markQueue } from './boundary/turns.js';
import { PEER_LIMITS } from './limits.js';
import { Link, type LinkEvents } from './link.js';
import type { PeerId } from './network.js';

export interface NeighbourEvents extends Omit<LinkEvents, 'onHello'> {
  ownAddresses(): string[];
  /** The link is now the one for its peer. `onClose` comes only for such links. */
  onChosen(link: Link, addresses: string[]): void;
}

/**
 * Keeps one link to each peer. Two nodes often dial each other at once, so the one with the lower id chooses: it says
 * hello on one connection only, after the other has, and closes the rest.
 */
export class Neighbours {
  private readonly links = new Map<Connection, { link: Link; verdict: Promise<void>; decided: () => void }>();
  private readonly chosen = new Map<PeerId, Link>();
  private readonly banned = new LRUCache<PeerId, true>({ max: PEER_LIMITS.bannedPeers, ttl: PEER_LIMITS.banMs });
  private told: Link[] = [];
  private hasCaughtUp = markQueue();

  constructor(
    private readonly self: PeerId,
    private readonly events: NeighbourEvents,
  ) {}

  /** It may not be up yet. */
  linkTo(peer: PeerId): Link | undefined {
    return this.chosen.get(peer);
  }

  up(): Link[] {
    return [...this.chosen.values()].filter((link) => link.isUp);
  }

  wants(peer: PeerId): boolean {
    return peer !== this.self && !this.chosen.has(peer) && !this.banned.has(peer);
  }

  has(connection: Connection): boolean {
    return this.links.has(connection);
  }

  /** Waits for the greeting on that connection, if it is under way. */
  async isChosen(connection: Connection): Promise<boolean> {
    await this.links.get(connection)?.verdict;
    return this.chosen.get(connection.remotePeer.toString())?.connection === connection;
  }

  greet(connection: Connection, stream: Stream): void {
    const isFull = connection.direction === 'inbound' && this.chosen.size >= PEER_LIMITS.neighbours;
    if (isFull || this.links.has(connection) || this.banned.has(connection.remotePeer.toString())) {
      return connection.abort(new Error('Turned away.'));
    }
    const link = new Link(connection, stream, {
      ...this.events,
      onHello: (greeted, addresses) => this.choose(greeted, addresses),
      onClose: (closed, reason) => this.remove(closed, reason),
    });
    let decided = (): void => undefined;
    const verdict = new Promise<void>((resolve) => (decided = resolve));
    this.links.set(connection, { link, verdict, decided });
    if (!this.choosesFor(link)) link.sayHello(this.events.ownAddresses());
  }

  ban(peer: PeerId, reason: string): void {
    this.banned.set(peer, true);
    for (const { link } of this.links.values()) if (link.peer === peer) link.close(reason);
  }

  /** Whether what `link`'s peer sends to all its neighbours reaches all of this node's too. */
  areAllNeighboursOf(link: Link): boolean {
    return this.up().every((other) => other === link || link.neighbours.has(other.peer));
  }

  /** A gain can wait for the next tick. A loss is told at once, since the others must now relay past it. */
  private tellOfChanges(): void {
    const links = this.up();
    if (links.length === this.told.length && links.every((link, index) => link === this.told[index])) return;
    this.told = links;
    for (const link of links) link.shareNeighbours(links.map(({ peer }) => peer));
  }

  tick(): void {
    this.tellOfChanges();
    for (const { link } of this.links.values()) link.pingIfQuiet();
    // A peer whose words are waiting to be read is not silent.
    if (!this.hasCaughtUp()) return;
    this.hasCaughtUp = markQueue();
    for (const { link } of this.links.values()) link.closeIfOverdue();
  }

  closeAll(reason: string): void {
    for (const { link } of this.links.values()) link.close(reason);
  }

  private choosesFor(link: Link): boolean {
    return this.self < link.peer;
  }

  private async choose(link: Link, addresses: string[]): Promise<void> {
    if (!this.choosesFor(link)) this.chosen.get(link.peer)?.close('it has made a new connection');
    // Gossipsub forgets a peer when an old stream fails, which must not befall the new link.
    await nextTurn();
    if (this.chosen.has(link.peer)) link.close('it is connected already');
    if (link.isClosed) return;
    this.chosen.set(link.peer, link);
    if (this.choosesFor(link)) link.sayHello(this.events.ownAddresses());
    this.events.onChosen(link, addresses);
    this.links.get(link.connection)?.decided();
  }

  private remove(link: Link, reason: string): void {
    this.links.get(link.connection)?.decided();
    this.links.delete(link.connection);
    if (this.chosen.get(link.peer) !== link) return;
    this.chosen.delete(link.peer);
    this.tellOfChanges();
    this.events.onClose(link, reason);
  }
}
