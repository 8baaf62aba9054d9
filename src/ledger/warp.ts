// The request that moves a development chain's clock.
import type { Actions } from '../protocol/requests/request.js';
import { STATE_KEYS } from '../protocol/state/state.js';
import type { BlockContext } from './context.js';
import type { Draft } from './draft.js';
import { ledgerError } from './error-codes.js';
import { readChain } from './records.js';

/** The first day of the year 9000, which leaves a chain room to go on. */
const LATEST_WARP_MS = 221_845_392_000_000;

/** The next block carries the later time. `warpedMs` is what earlier requests in this block have added. */
export function warp(draft: Draft, { time }: BlockContext, warpedMs: number, { by_ms }: Actions['warp']): void {
  if (time + warpedMs + by_ms > LATEST_WARP_MS) throw ledgerError('WARP_TOO_FAR', 'A warp cannot pass the year 9000.');
  const chain = readChain(draft);
  draft.put(STATE_KEYS.chain, { ...chain, warp_ms: chain.warp_ms + by_ms });
}
