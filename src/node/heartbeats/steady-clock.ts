import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import type { Clock } from '../ports.js';

export interface Jump {
  /** How far the machine's clock is ahead of the time that this node keeps. */
  byMs: number;
  /** For how long it has been so. */
  ageMs: number;
  /** Until it is believed. */
  leftMs: number;
}

/**
 * The machine's clock, less its sudden jumps. A block's time cannot be taken back, and neither can the deadlines that it
 * fires. So after a jump the time runs on by the monotonic clock, until the jump is undone or has lasted long enough to
 * be believed. Sleep that the system vouches for is believed at once.
 */
export class SteadyClock implements Clock {
  /** The time that is kept, minus the monotonic clock. */
  private baseMs: number;
  private sleptMs: number;
  private doubted: { byMs: number; sinceMs: number } | undefined;

  constructor(
    private readonly machine: Clock,
    private readonly toleranceMs: number,
  ) {
    this.baseMs = machine.nowMs() - machine.monotonicMs();
    this.sleptMs = machine.asleepMs();
  }

  /** The jump that is being held back, if there is one. */
  get jump(): Jump | undefined {
    this.nowMs();
    if (!this.doubted) return undefined;
    const { byMs, sinceMs } = this.doubted;
    const ageMs = this.monotonicMs() - sinceMs;
    return { byMs, ageMs, leftMs: holdMs(byMs) - ageMs };
  }

  nowMs(): number {
    const [wallMs, monotonicMs] = [this.machine.nowMs(), this.machine.monotonicMs()];
    const offMs = (): number => wallMs - monotonicMs - this.baseMs;
    if (this.isNewJump(offMs())) this.countSleep();
    if (this.isNewJump(offMs())) this.doubted = { byMs: offMs(), sinceMs: monotonicMs };
    const { doubted } = this;
    if (doubted && Math.abs(offMs()) > this.toleranceMs && monotonicMs - doubted.sinceMs < holdMs(doubted.byMs)) {
      return Math.floor(monotonicMs + this.baseMs);
    }
    this.doubted = undefined;
    this.baseMs = wallMs - monotonicMs;
    return wallMs;
  }

  /** For a jump that something other than this machine bears out. */
  believeJump(): void {
    this.baseMs += this.doubted?.byMs ?? 0;
    this.doubted = undefined;
  }

  monotonicMs(): number {
    return this.machine.monotonicMs();
  }

  asleepMs(): number {
    return this.machine.asleepMs();
  }

  after(delayMs: number, run: () => void): () => void {
    return this.machine.after(delayMs, run);
  }

  private isNewJump(offMs: number): boolean {
    return Math.abs(offMs - (this.doubted?.byMs ?? 0)) > this.toleranceMs;
  }

  /** Sleep that was too short to show as a jump has been followed already, so no more is added than the clock is off. */
  private countSleep(): void {
    const sleptMs = this.machine.asleepMs();
    const offMs = this.machine.nowMs() - this.machine.monotonicMs() - this.baseMs;
    this.baseMs += Math.max(0, Math.min(sleptMs - this.sleptMs, offMs));
    this.sleptMs = sleptMs;
  }
}

/** The greater a jump, the less likely it is and the more harm it does. */
function holdMs(jumpMs: number): number {
  const sizeMs = Math.abs(jumpMs);
  return Math.min(sizeMs, Math.max(NODE_TIMES_MS.doubtJump, sizeMs / NODE_LIMITS.jumpPerHold));
}
