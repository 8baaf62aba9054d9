import type { Connection } from '@libp2p/interface';
import { AddressBook, type Entry, type Source } from './address-book.js';
import { formatPeerAddress, isLoopback, parsePeerAddress, readPeerAddress, type PeerAddress } from './addresses.js';
import { PEER_LIMITS } from './limits.js';
import type { Link } from './link.js';
import type { PeerId } from './network.js';

export interface DiscoveryOptions {
  /** Multiaddrs that are dialled for as long as the node runs. */
  peers: string[];
  /** Without it, only `peers` are dialled, and no address is told to anyone. */
  discovery: boolean;
  /** What `onRemember` gave last time. */
  remembered?: string[];
  onRemember?(addresses: string[]): void;
}

export interface Dialler {
  neighbours(): Link[];
  /** False for this node, a neighbour and a peer that was dropped. */
  wants(peer: PeerId): boolean;
  /** Never fails. */
  dial(entry: Entry): Promise<void>;
}

/** Peer exchange: each node tells its neighbours where it listens, and where its other neighbours do. */
export class Discovery {
  private readonly book = new AddressBook();
  private lastRemembered: string;
  private learntDials = 0;

  constructor(
    private readonly options: DiscoveryOptions,
    private readonly dialler: Dialler,
  ) {
    for (const address of options.peers) this.book.add(parsePeerAddress(address), 'given');
    for (const text of options.discovery ? (options.remembered ?? []) : []) {
      const address = readPeerAddress(text);
      if (address) this.book.add(address, 'met');
    }
    this.lastRemembered = this.book.remembered().join();
  }

  tick(): void {
    const room = PEER_LIMITS.learntDials - this.learntDials;
    for (const entry of this.book.nextTurn((candidate) => this.isWanted(candidate), room)) void this.dial(entry);
    const remembered = this.book.remembered();
    if (remembered.join() === this.lastRemembered) return;
    this.lastRemembered = remembered.join();
    this.options.onRemember?.(remembered);
  }

  /** For a place at which another chain answers. What the operator gave is tried again, in case that is mended. */
  giveUpOn(entry: Entry): void {
    if (entry.source !== 'given') this.book.forget(entry);
  }

  onHello(link: Link, addresses: string[]): void {
    const own = this.usable(link.connection, addresses).map(({ place }) => ({ place, peer: link.peer }));
    link.addresses = own.map(formatPeerAddress);
    this.learn(own, 'met');
  }

  onAddresses(link: Link, addresses: string[]): void {
    this.learn(this.usable(link.connection, addresses), 'heard');
  }

  shareWith(link: Link): void {
    if (!this.options.discovery) return;
    const others = this.dialler.neighbours().filter((neighbour) => neighbour !== link);
    link.shareAddresses(others.flatMap(({ addresses }) => addresses).slice(0, PEER_LIMITS.knownAddresses));
  }

  /** Another machine's loopback address would lead to this one. */
  private usable(connection: Connection, addresses: string[]): PeerAddress[] {
    if (!this.options.discovery) return [];
    const isNear = isLoopback(connection.remoteAddr.toString());
    return addresses.flatMap((text) => readPeerAddress(text) ?? []).filter(({ place }) => isNear || !isLoopback(place));
  }

  private learn(addresses: PeerAddress[], source: Source): void {
    for (const address of addresses) {
      const entry = this.book.add(address, source);
      if (entry && this.isWanted(entry)) void this.dial(entry);
    }
  }

  private isWanted({ peer, source }: Entry): boolean {
    if (peer && !this.dialler.wants(peer)) return false;
    return source === 'given' || this.dialler.neighbours().length < PEER_LIMITS.soughtNeighbours;
  }

  /** Anyone can name addresses, so only so many of those are tried at once. The others wait for a later turn. */
  private async dial(entry: Entry): Promise<void> {
    const isLearnt = entry.source !== 'given';
    if (isLearnt && this.learntDials >= PEER_LIMITS.learntDials) return;
    this.learntDials += Number(isLearnt);
    entry.dialling = true;
    entry.attempts++;
    await this.dialler.dial(entry);
    entry.dialling = false;
    this.learntDials -= Number(isLearnt);
  }
}
