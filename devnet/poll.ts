import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../src/protocol/errors.js';

const PAUSE_MS = { first: 5, longest: 50 } as const;

export interface Patience {
  timeoutMs: number;
  /** Makes the error for when the time is up. `detail` is empty, or a sentence with a space before it. */
  giveUp(detail: string): Error;
  signal?: AbortSignal;
}

/** Asks until `probe` gives something truthy, and returns that. A probe that throws is tried again. */
export async function poll<T>(probe: () => T | Promise<T>, patience: Patience): Promise<NonNullable<T>> {
  const deadline = performance.now() + patience.timeoutMs;
  let detail = '';
  for (
    let pauseMs: number = PAUSE_MS.first;
    performance.now() < deadline;
    pauseMs = Math.min(2 * pauseMs, PAUSE_MS.longest)
  ) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      detail = ` The last error: ${messageOf(error)}`;
    }
    await sleep(pauseMs, undefined, { signal: patience.signal });
  }
  throw patience.giveUp(detail);
}
