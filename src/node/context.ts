import type { PeerId, Verdict } from '../network/network.js';
import type { Trust } from '../protocol/certificates.js';
import { HaltError, StipulaError } from '../protocol/errors.js';
import type { Chain } from './chain.js';
import type { Lifetime } from './lifetime.js';
import type { NodePorts } from './ports.js';
import { decodeAnswer, encode, type Answer, type Question } from './wire.js';

/** What every part of a node is given. */
export interface Context extends NodePorts {
  chain: Chain;
  life: Lifetime;
}

/** Those whose signatures count for the next block. */
export function trustOf({ store, chain, verify }: Context): Trust {
  return { chainId: store.chainId, validators: chain.validators, verify };
}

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

export interface Asking<Type extends Question['type']> {
  peer: PeerId;
  question: Question & { type: Type };
  timeoutMs: number;
  /** May throw a `StipulaError` to have the peer dropped. */
  take(answer: Answer<Type>): void;
  /** Always called, last. */
  done(answered: boolean): void;
}

export function ask<Type extends Question['type']>(context: Context, asking: Asking<Type>): void {
  const { peer, question, timeoutMs } = asking;
  context.life.when(
    context.network.ask(peer, encode(question), timeoutMs),
    (payload) => asking.done(blaming(context, peer, () => asking.take(decodeAnswer<Type>(question.type, payload)))),
    () => asking.done(false),
  );
}
