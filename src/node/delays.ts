import { quorumOf } from '../protocol/blocks/block.js';
import type { PublicKey } from '../protocol/keys/address.js';
import type { Committer } from './committer.js';
import type { Context } from './context.js';
import type { NetworkTime } from './heartbeats/network-time.js';
import { NODE_TIMES_MS, NODE_LIMITS } from './limits.js';
import type { Roster } from './heartbeats/roster.js';
import type { Mempool } from './requests/mempool.js';
import type { Pending } from './requests/turns.js';

/** Notices what has taken too long although the chain moves: a node that stays behind, or a request that is left out. */
export class Delays {
  private readonly sinceMs = new Map<PublicKey, number>();
  /** How far the chain was at the last two updates. A heartbeat may be as old as that. */
  private reached = [0, 0];
  private passedOver: Pending | undefined;

  constructor(
    private readonly context: Context,
    private readonly parts: { roster: Roster; mempool: Mempool; committer: Committer; time: NetworkTime },
  ) {}

  /** The validators, and this node, that have been behind for too long, with for how long. */
  get laggards(): Map<PublicKey, number> {
    const nowMs = this.context.clock.monotonicMs();
    const spans = [...this.sinceMs].map(([key, sinceMs]) => [key, nowMs - sinceMs] as const);
    return new Map(spans.filter(([, spanMs]) => spanMs >= NODE_TIMES_MS.overdue));
  }

  /** Once for each heartbeat's interval. */
  update(): void {
    this.updateHeights();
    this.passedOver = this.findPassedOver();
  }

  /** The request whose turn it is, if it has waited too long while blocks were made without it. */
  get overdueRequest(): Pending | undefined {
    return this.passedOver && this.parts.mempool.withId(this.passedOver.request.id) && this.passedOver;
  }

  private findPassedOver(): Pending | undefined {
    const { mempool, committer, time } = this.parts;
    const [first] = mempool.turns.inOrder();
    if (!first || first.request.message.expires <= time.chainTimeMs) return undefined;
    const sinceMs = mempool.turns.firstSinceMs(first);
    const isPassedOver = committer.movedMs > sinceMs && first.request.bytes <= NODE_LIMITS.slowRequestBytes;
    return isPassedOver && this.context.clock.monotonicMs() - sinceMs >= NODE_TIMES_MS.overdue ? first : undefined;
  }

  private updateHeights(): void {
    const { store, chain, key, clock } = this.context;
    const others = this.parts.roster.live.map(({ beat }) => [beat.public_key, beat.height] as const);
    const [earlier = 0, last = 0] = this.reached;
    const heights = new Map([...others, [key.publicKey, store.head.height]]);
    for (const known of this.sinceMs.keys())
      if ((heights.get(known) ?? Infinity) >= earlier) this.sinceMs.delete(known);
    for (const [node, height] of heights) {
      if (height < earlier && !this.sinceMs.has(node)) this.sinceMs.set(node, clock.monotonicMs());
    }
    const mayLie = chain.validators.length - quorumOf(chain.validators.length);
    const reported = others.map(([, height]) => height).sort((a, b) => b - a)[mayLie] ?? 0;
    this.reached = [last, Math.max(reported, store.head.height)];
  }
}
