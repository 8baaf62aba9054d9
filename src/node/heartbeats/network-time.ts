import { quorumOf } from '../../protocol/blocks/block.js';
import type { Context } from '../context.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Heard, Roster, Stance } from './roster.js';

/**
 * This node's clock, or the validators' where they agree that it is wrong. It decides what a node admits, expires and
 * proposes. A vote never rests on it: a proposal's time is judged by the validator's own clock.
 */
export class NetworkTime {
  /** The validators' time minus the monotonic clock, while this node's clock is wrong. */
  private borrowedBaseMs: number | undefined;
  private readonly startedMs: number;

  constructor(
    private readonly context: Context,
    private readonly roster: Roster,
  ) {
    this.startedMs = context.clock.monotonicMs();
  }

  /** The chain time that a block made now would carry. */
  get chainTimeMs(): number {
    return this.context.chain.timeAt(this.nowMs);
  }

  /** How far this node's clock is ahead of the validators', if that is beyond the chain's tolerance; or else 0. */
  get clockErrorMs(): number {
    const errorMs = this.borrowedBaseMs === undefined ? 0 : this.context.clock.nowMs() - this.nowMs;
    return Math.abs(errorMs) > this.toleranceMs ? errorMs : 0;
  }

  /** How far another node's clock is ahead of this one's. Under load heartbeats queue, so the least delayed one counts. */
  aheadMs({ clockReadingsMs }: Heard): number {
    const { clock } = this.context;
    return Math.max(...clockReadingsMs) + clock.monotonicMs() - clock.nowMs();
  }

  /**
   * Whether a lone validator waits to see if a jump of its clock lasts, because a call would be in time by one reading
   * and late by the other. It does not wait across a deadline.
   */
  get awaitsClock(): boolean {
    const { chain, clock } = this.context;
    const { jump } = clock;
    if (!jump || jump.ageMs >= NODE_TIMES_MS.doubtJump || chain.validators.length > 1) return false;
    const untilDeadlineMs = (chain.nextDeadlineMs ?? Infinity) - this.chainTimeMs;
    return untilDeadlineMs > 2 * NODE_TIMES_MS.doubtJump && untilDeadlineMs <= jump.byMs;
  }

  /** The median of a quorum's clocks lies between two honest ones. */
  update(): void {
    const { chain, clock, key } = this.context;
    if (this.isJumpBorneOut()) clock.believeJump();
    const offsets = this.roster.live.map((heard) => this.aheadMs(heard));
    if (chain.isValidator(key.publicKey)) offsets.push(0);
    if (offsets.length < quorumOf(chain.validators.length)) return;
    offsets.sort((a, b) => a - b);
    const [low = 0, high = 0] = [offsets[(offsets.length - 1) >> 1], offsets[offsets.length >> 1]];
    const offsetMs = Math.min(Math.max(0, low), high);
    const wrong = Math.abs(offsetMs) > this.toleranceMs;
    this.borrowedBaseMs = wrong ? clock.nowMs() + offsetMs - clock.monotonicMs() : undefined;
  }

  /**
   * No block to come will carry a chain time before this. The clock alone does not show that, because a block that won
   * a quorum of prevotes can be committed however late. So it takes a quorum that has voted for no block at this height.
   */
  horizonMs(ownStance: Stance): number {
    const { chain, store, key } = this.context;
    const reports = this.roster.live.map(({ beat }) => beat).filter(({ height }) => height === store.head.height);
    const own = chain.isValidator(key.publicKey) ? [{ stance: ownStance, clock: this.nowMs }] : [];
    const clocksMs = [...reports, ...own].filter(({ stance }) => stance === 'clear').map(({ clock }) => clock);
    const clockMs = clocksMs.sort((a, b) => b - a)[quorumOf(chain.validators.length) - 1];
    return clockMs === undefined ? store.head.time : chain.timeAt(clockMs - this.toleranceMs);
  }

  /**
   * A jump that sets a wrong clock right: to the validators' time, up from long before the last block, or back soon
   * after the start to a time that no block has passed and no other validator contradicts.
   */
  private isJumpBorneOut(): boolean {
    const { clock, store, chain } = this.context;
    const { jump } = clock;
    if (!jump) return false;
    if (this.borrowedBaseMs !== undefined) return Math.abs(clock.nowMs() + jump.byMs - this.nowMs) <= this.toleranceMs;
    const sinceHeadMs = clock.nowMs() + chain.warpMs - store.head.time;
    if (jump.byMs > 0) return sinceHeadMs < -NODE_TIMES_MS.longBeforeHead;
    const isYoung = clock.monotonicMs() - this.startedMs < NODE_TIMES_MS.youngClock;
    return isYoung && this.roster.live.length === 0 && sinceHeadMs + jump.byMs >= -this.toleranceMs;
  }

  private get nowMs(): number {
    const { clock } = this.context;
    return Math.floor(this.borrowedBaseMs === undefined ? clock.nowMs() : clock.monotonicMs() + this.borrowedBaseMs);
  }

  private get toleranceMs(): number {
    return this.context.store.genesis.limits.clock_tolerance_ms;
  }
}
