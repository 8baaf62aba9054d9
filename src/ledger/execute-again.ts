import type { Block } from '../protocol/blocks/block.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { StateReader } from '../protocol/state/state.js';
import { BlockExecution, type BlockResult } from './block-execution.js';

/** For a block that is known to be valid on this state. */
export function executeAgain(state: StateReader, genesis: Genesis, { header, requests }: Block): BlockResult {
  const { height, time, protocol_version, awaited } = header;
  const execution = new BlockExecution(state, genesis, { height, time, statedVersion: protocol_version });
  execution.fireDeadlines(awaited);
  for (const request of requests) execution.include(request);
  return execution.finish();
}
