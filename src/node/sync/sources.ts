import type { PeerId } from '../../network/network.js';
import type { Roster } from '../heartbeats/roster.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Clock } from '../ports.js';

export interface Source {
  peer: PeerId;
  /** The blocks that it claims to hold. A claim decides whom to ask, and nothing else. */
  first: number;
  height: number;
  /** Doubles with each failure, so that a slow link gets through in the end. */
  timeoutMs: number;
  shunnedUntilMs: number;
  /** How long its last answer took, or has been awaited. */
  tookMs: number;
}

/** The neighbours, as sources of blocks and snapshots. */
export class Sources {
  private readonly sources = new Map<PeerId, Source>();

  constructor(
    private readonly clock: Clock,
    private readonly roster: Roster,
  ) {}

  /** The greatest height that a neighbour in good standing claims. */
  get height(): number {
    return Math.max(0, ...this.inGoodStanding([...this.sources.values()]).map(({ height }) => height));
  }

  add(peer: PeerId): void {
    this.sources.set(peer, {
      peer,
      first: 1,
      height: 0,
      timeoutMs: NODE_TIMES_MS.answer,
      shunnedUntilMs: -Infinity,
      tookMs: 0,
    });
  }

  remove(peer: PeerId): void {
    this.sources.delete(peer);
  }

  claim(peer: PeerId, height: number, first?: number): void {
    const source = this.sources.get(peer);
    if (source) Object.assign(source, { height: Math.max(height, source.height), first: first ?? source.first });
  }

  /** Those that may lack this block. */
  below(height: number): PeerId[] {
    return [...this.sources.values()].filter((source) => source.height < height).map(({ peer }) => peer);
  }

  /** Those that claim this block; or, with `orLater`, a state at or after it. The quickest come first. */
  holding(height: number, orLater = false): Source[] {
    const all = [...this.sources.values()].filter((it) => it.height >= height && (orLater || it.first <= height));
    const good = this.inGoodStanding(all);
    return good.length > 0
      ? good.sort((a, b) => a.tookMs - b.tookMs)
      : all.sort((a, b) => a.shunnedUntilMs - b.shunnedUntilMs);
  }

  /** Strangers cost nothing to make, so a crowd of slow ones must not stand between a node and the validators. */
  isValidator({ peer }: Source): boolean {
    return this.roster.live.some(({ beat }) => beat.peer === peer);
  }

  /** It did not deliver. Its claim is void until it makes another. */
  shun(source: Source): void {
    source.height = 0;
    source.timeoutMs = Math.min(2 * source.timeoutMs, NODE_TIMES_MS.longestAnswer);
    source.shunnedUntilMs = this.clock.monotonicMs() + NODE_TIMES_MS.shun;
  }

  delivered(source: Source, tookMs: number): void {
    source.timeoutMs = Math.min(Math.max(NODE_TIMES_MS.answer, 4 * tookMs), NODE_TIMES_MS.longestAnswer);
    source.shunnedUntilMs = -Infinity;
    source.tookMs = tookMs;
  }

  private inGoodStanding(sources: Source[]): Source[] {
    const nowMs = this.clock.monotonicMs();
    return sources.filter(({ shunnedUntilMs }) => shunnedUntilMs <= nowMs);
  }
}
