// Who else is there, as signed heartbeats tell it.
// Promises: only that a node said what it signed. Heartbeats decide whom to wait for and what time it is, and a false
// one can cost time but never a wrong vote.
import type { PeerId } from '../../network/network.js';
import type { PublicKey } from '../../protocol/keys/address.js';
import { domainHash, type Hash } from '../../protocol/encoding/hash.js';
import type { Head } from '../../storage/store.js';
import type { Context } from '../context.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import { invalidMessage, type MessageOf } from '../peers/wire.js';

export type Heartbeat = MessageOf<'heartbeat'>;
export type Stance = Heartbeat['stance'];

export interface Heard {
  beat: Heartbeat;
  /** When the heartbeat came, by the monotonic clock. */
  atMs: number;
  /** When it last showed life, by a heartbeat or a vote; -Infinity once its connection has closed. */
  aliveMs: number;
  relayedMs: number;
  /** Its clock minus this node's monotonic one, by each of its latest heartbeats. Delay on the way makes it less. */
  clockReadingsMs: number[];
  /** It came as the greeting of a new neighbour, which may be a moment before the network lists that neighbour. */
  greeting: boolean;
  /** It came from the peer that it names. Anyone can name another's. */
  isFirstHand: boolean;
}

export class Roster {
  private readonly heard = new Map<PublicKey, Heard>();

  constructor(private readonly context: Context) {}

  get all(): Heard[] {
    return [...this.heard.values()];
  }

  /** The other validators that are up. */
  get live(): Heard[] {
    return this.context.chain.validatorKeys.flatMap((key) => this.ifLive(key) ?? []);
  }

  get down(): PublicKey[] {
    return this.context.chain.validatorKeys.filter((key) => !this.isLive(key));
  }

  /** Those that would not propose in their turn. */
  get absent(): PublicKey[] {
    return this.context.chain.validatorKeys.filter((key) => this.isAbsent(key));
  }

  isAbsent(validator: PublicKey): boolean {
    return !this.isLive(validator) || this.heard.get(validator)?.beat.stance === 'away';
  }

  isLive(validator: PublicKey): boolean {
    return validator === this.context.key.publicKey || this.ifLive(validator) !== undefined;
  }

  peerOf(validator: PublicKey): PeerId | undefined {
    return this.heard.get(validator)?.beat.peer;
  }

  sign({ height, stateHash }: Head, stance: Stance): Heartbeat {
    const { key, network, clock, store } = this.context;
    const beat = { peer: network.self, height, state_hash: stateHash, clock: Math.floor(clock.nowMs()), stance };
    return { type: 'heartbeat', ...beat, public_key: key.publicKey, signature: key.sign(hashOf(store.chainId, beat)) };
  }

  receive(beat: Heartbeat, from: PeerId, gossiped: boolean): 'stale' | 'keep' | 'relay' {
    const { clock, key, store, verify } = this.context;
    const { public_key, signature } = beat;
    const nowMs = clock.monotonicMs();
    const earlier = this.heard.get(public_key);
    if (public_key === key.publicKey || !(earlier ? isNews(beat, from, earlier, nowMs) : this.hasRoom(public_key))) {
      return 'stale';
    }
    if (!verify(public_key, hashOf(store.chainId, beat), signature)) throw invalidMessage('has a false signature');
    const lastRelayedMs = earlier?.relayedMs ?? -Infinity;
    const hasReturned =
      earlier?.beat.stance === 'away' && beat.stance !== 'away' && this.context.chain.isValidator(public_key);
    const relay = gossiped && (hasReturned || nowMs - lastRelayedMs >= NODE_TIMES_MS.relay);
    const relayedMs = relay ? nowMs : lastRelayedMs;
    const clockReadingsMs = [...readingsThatStillHold(earlier, beat), beat.clock - nowMs];
    const arrival = { atMs: nowMs, aliveMs: nowMs, greeting: !gossiped, isFirstHand: from === beat.peer };
    this.heard.set(public_key, { beat, relayedMs, clockReadingsMs, ...arrival });
    return relay ? 'relay' : 'keep';
  }

  /** Under load, heartbeats may queue behind requests while votes still arrive. */
  sawVote(validator: PublicKey): void {
    const heard = this.heard.get(validator);
    if (heard && heard.aliveMs > -Infinity) heard.aliveMs = this.context.clock.monotonicMs();
  }

  /** If the node can still be reached through others, its next heartbeat will say so. */
  disconnected(peer: PeerId): void {
    for (const heard of this.heard.values()) if (heard.beat.peer === peer) heard.aliveMs = -Infinity;
  }

  forgetSilent(): void {
    const { chain, clock } = this.context;
    for (const [key, { atMs }] of this.heard) {
      if (clock.monotonicMs() - atMs > NODE_TIMES_MS.forget && !chain.isValidator(key)) this.heard.delete(key);
    }
  }

  private ifLive(validator: PublicKey): Heard | undefined {
    const heard = this.heard.get(validator);
    return heard && this.context.clock.monotonicMs() - heard.aliveMs <= NODE_TIMES_MS.silence ? heard : undefined;
  }

  private hasRoom(key: PublicKey): boolean {
    const { chain } = this.context;
    return chain.isValidator(key) || this.heard.size < NODE_LIMITS.followersHeard + chain.validators.length;
  }
}

/** An earlier clock means a replay, unless its author brings it or has gone quiet: a clock may have been set back. */
function isNews(beat: Heartbeat, from: PeerId, earlier: Heard, nowMs: number): boolean {
  const laterMs = beat.clock - earlier.beat.clock;
  // A greeting and a gossiped heartbeat may overtake each other.
  if (from === beat.peer) return laterMs >= 0 || laterMs < -NODE_TIMES_MS.heartbeat;
  return laterMs > 0 || (laterMs < 0 && nowMs - earlier.atMs > NODE_TIMES_MS.silence);
}

function readingsThatStillHold(earlier: Heard | undefined, beat: Heartbeat): number[] {
  const wasSetBack = earlier !== undefined && beat.clock < earlier.beat.clock;
  return earlier && !wasSetBack ? earlier.clockReadingsMs.slice(1 - NODE_LIMITS.clockReadings) : [];
}

function hashOf(chainId: Hash, beat: Omit<Heartbeat, 'type' | 'public_key' | 'signature'>): Hash {
  const { height, state_hash, clock, stance, peer } = beat;
  return domainHash('heartbeat', [chainId, height, state_hash, clock, stance, peer].join('\n'));
}
