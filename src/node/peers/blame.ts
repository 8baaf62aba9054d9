import type { PeerId, Verdict } from '../../network/network.js';
import { HaltError, StipulaError } from '../../protocol/errors.js';
import type { Context } from '../context.js';

/** For whatever was thrown over a peer's words. They must not stop the node, so a fault in reading them is only logged. */
export function takeFailure({ network, life, log }: Context, peer: PeerId, error: unknown): Verdict {
  if (error instanceof StipulaError) {
    network.drop(peer, error.message);
    return 'reject';
  }
  if (error instanceof HaltError) life.halt(error);
  else log.error({ err: error, peer }, 'Failed to take a message from a peer');
  return 'ignore';
}

/** Runs a task on what a peer sent, and returns whether all went well. */
export function blaming(context: Context, peer: PeerId, task: () => void): boolean {
  try {
    task();
    return true;
  } catch (error) {
    takeFailure(context, peer, error);
    return false;
  }
}
