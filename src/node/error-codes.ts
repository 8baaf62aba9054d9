import { HaltError, StipulaError } from '../protocol/errors.js';

/** @public docs/errors.md is made from it. */
export const NODE_ERRORS = {
  MEMPOOL_FULL: 'The node holds as many pending requests as it can. Send the request again shortly.',
  TOO_MANY_PENDING: 'One signer has as many pending requests as a node holds for it. Send the request again shortly.',
  NODE_SYNCING: 'The node is fetching a snapshot of the state, and can take no request until it has it.',
  NODE_STOPPED: 'The node is stopping, or has halted.',
  UNEXECUTABLE_REQUEST: 'Executing the request failed in a way that no rule foresees, so it is left out of blocks.',
  INVALID_MESSAGE: 'A peer sent what no honest node would.',
  INVALID_BLOCK: 'A block breaks a rule of the chain.',
  STATE_MISMATCH: "This node's results for a block are not those in the block's header.",
  CHAIN_FORKED: 'The validators have certified two different blocks at one height.',
  HISTORY_MISSING: 'The data folder lacks blocks that are needed.',
  INTERNAL_ERROR: 'The node met a fault in its own code.',
} as const;

type Code = keyof typeof NODE_ERRORS;

export function nodeError(code: Code, message: string = NODE_ERRORS[code]): StipulaError {
  return new StipulaError(code, message);
}

export function haltError(code: Code, message: string, cause?: unknown): HaltError {
  return new HaltError(code, message, { cause });
}
