// libp2p reads in promise chains, which starve timers and HTTP for as long as bytes keep coming. So all readers of peers
// share a slice of each round of the event loop. There is one loop, so this state is the process's.
import { PEER_LIMITS } from '../limits.js';

const waiting: (() => void)[] = [];
let sliceEndMs: number | undefined;
let isRoundDue = false;
let roundPlannedMs = 0;
let served = 0;

/** Undefined while the slice lasts, so that the usual case costs no promise. A reader that waits reads no more. */
export function nextTurn(): Promise<void> | undefined {
  const nowMs = performance.now();
  sliceEndMs ??= nowMs + PEER_LIMITS.sliceMs;
  planRound();
  return nowMs < sliceEndMs ? undefined : new Promise((resolve) => waiting.push(resolve));
}

/** Resolves once the promise chains that are under way have run as far as they can. */
export function settled(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

/** Gives a test of whether all who are waiting now have had their turn. */
export function markQueue(): () => boolean {
  const last = served + waiting.length;
  return () => served >= last;
}

function planRound(): void {
  if (isRoundDue) return;
  isRoundDue = true;
  roundPlannedMs = performance.now();
  setImmediate(() => void serveWaiting());
}

/** Those that wait have a slice of their own, so a quiet peer's next message does not queue behind a flood. */
async function serveWaiting(): Promise<void> {
  const nowMs = performance.now();
  // As long as the rest of the loop took, so that busy clients do not starve the peers either.
  const lengthMs = Math.min(Math.max(nowMs - roundPlannedMs, PEER_LIMITS.sliceMs), PEER_LIMITS.longestSliceMs);
  const endMs = (sliceEndMs = nowMs + lengthMs);
  while (waiting.length > 0 && performance.now() < endMs) {
    served++;
    waiting.shift()?.();
    await settled();
  }
  sliceEndMs = undefined;
  isRoundDue = false;
  if (waiting.length > 0) planRound();
}
