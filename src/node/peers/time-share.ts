import type { Context } from '../context.js';

/** Work may run this far ahead of its share, so that a few small tasks never wait. */
const LEEWAY_MS = 40;
/** A task that seems to have taken longer was more likely paused with its process. */
const LONGEST_CHARGE_MS = 500;

/** Runs tasks in the order given, in at most half of the node's time, however many peers bring them. */
export class TimeShare {
  private readonly tasks: (() => void)[] = [];
  /** When the node will have had as much time for other things as the tasks have had. */
  private evenMs = -Infinity;

  constructor(private readonly clock: Context['clock']) {}

  /** Never at once: votes and requests that are waiting go first. */
  run<T>(task: () => T | Promise<T>): Promise<T> {
    return new Promise((resolve) => {
      const begin = async (): Promise<T> => task();
      if (this.tasks.push(() => resolve(begin())) === 1) this.runLater();
    });
  }

  private runLater(): void {
    this.clock.after(Math.max(0, this.aheadMs()), () => {
      do {
        const startMs = this.clock.monotonicMs();
        this.tasks.shift()?.();
        const spentMs = Math.min(this.clock.monotonicMs() - startMs, LONGEST_CHARGE_MS);
        this.evenMs = Math.max(this.evenMs, startMs) + 2 * spentMs;
      } while (this.tasks.length > 0 && this.aheadMs() <= 0);
      if (this.tasks.length > 0) this.runLater();
    });
  }

  private aheadMs(): number {
    return this.evenMs - LEEWAY_MS - this.clock.monotonicMs();
  }
}
