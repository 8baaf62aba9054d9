// This folder links a node to its peers. This file is the seam: libp2p in production, a simulated network in tests.
// Promises: neighbours are authenticated and name this chain, and no gossip is relayed before the node has accepted it.
// Relies on: the node to judge payloads, which are opaque text here, and to send again what must arrive.

/** Authenticated by the transport. */
export type PeerId = string;

export const TOPICS = ['requests', 'consensus', 'heartbeats'] as const;
export type Topic = (typeof TOPICS)[number];

/** `accept` relays a message; `ignore` drops it; `reject` drops it and counts against the peer that brought it. */
export type Verdict = 'accept' | 'ignore' | 'reject';

export interface NetworkHandlers {
  /** In bytes, where that is less than a frame. A peer that begins a longer one is hung up on before it is kept. */
  readonly longest?: { message: number; question: number };
  /** Runs before the message is relayed. `from` is the neighbour that brought it, not its author. */
  onGossip(topic: Topic, payload: string, from: PeerId): Verdict;
  onMessage(payload: string, from: PeerId): void;
  /** A rejection reaches the asker as a failure. */
  onQuestion(payload: string, from: PeerId): Promise<string>;
  /** The peer is on this chain, and can be sent to, asked and gossiped to. */
  onPeerUp(peer: PeerId): void;
  onPeerDown(peer: PeerId): void;
}

/** Anything sent may be lost, repeated or overtaken. Nothing here blocks, and only `ask` fails. */
export interface Network {
  readonly self: PeerId;
  start(handlers: NetworkHandlers): Promise<void>;
  stop(): Promise<void>;
  /** The neighbours that are up. */
  peers(): PeerId[];
  /** To every node, through others where need be. Each call is a new message, even with a payload sent before. */
  gossip(topic: Topic, payload: string): void;
  /** To one neighbour. It is dropped if too much is waiting for that peer already. */
  send(peer: PeerId, payload: string): void;
  /** An answer longer than `answerBytes` may be left unread, as if none had come. */
  ask(peer: PeerId, payload: string, timeoutMs: number, answerBytes?: number): Promise<string>;
  /** Hangs up on a peer that sent what no honest node would, and turns it away for a while. */
  drop(peer: PeerId, reason: string): void;
}

/** In bytes. The largest block, and one chunk of a snapshot, fit a frame. */
export const FRAME_LIMITS = { gossip: 5 * 1024 * 1024, direct: 16 * 1024 * 1024 } as const;
