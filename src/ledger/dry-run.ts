import type { Firing, Receipt } from '../protocol/blocks/entries.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { Request } from '../protocol/requests/request.js';
import type { StateReader } from '../protocol/state/state.js';
import { BlockExecution, type BlockPosition } from './block-execution.js';

export interface DryRun {
  receipt: Receipt;
  /** The instance's deadlines that would be settled just before or after the request. */
  firings: Firing[];
}

/** What a request would do, alone in the next block. It needs no signature and passes no entry check. */
export function dryRun(state: StateReader, genesis: Genesis, position: BlockPosition, request: Request): DryRun {
  const execution = new BlockExecution(state, genesis, { ...position, unsigned: true });
  const receipt = execution.include(request);
  const entries = execution.finish().entries.map(({ entry }) => entry);
  return { receipt, firings: entries.filter((entry) => entry.type === 'obligation') };
}
