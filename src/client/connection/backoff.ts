// How long to leave a node alone after it, or the proxy before it, could not help.
import { NodeFault } from './node-fault.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1_000;

/** Ends early if the signal aborts. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : Math.max(0, Math.ceil(ms)));
    signal?.addEventListener('abort', end);
  });
}

/** By chance, so that clients which were turned away together do not come back together. */
export function backoffMs(round: number): number {
  return Math.min(FIRST_PAUSE_MS * 2 ** round, LONGEST_PAUSE_MS) * (0.5 + Math.random());
}

/** Repeats `ask` while a proxy says to try later, but not past `deadline`, which is by `performance.now`. */
export async function pastBusyProxy<Answer>(ask: () => Promise<Answer>, deadline: number): Promise<Answer> {
  for (let round = 0; ; round++) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof NodeFault && error.facts.isProxyBusy)) throw error;
      const next = error.notBefore + backoffMs(round);
      if (next >= deadline) throw error;
      await pause(next - performance.now());
    }
  }
}
