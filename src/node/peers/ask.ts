import type { PeerId } from '../../network/network.js';
import { blaming } from './blame.js';
import type { Context } from '../context.js';
import { decodeAnswer, encode, type Answer, type Question } from './wire.js';

interface Asking<Type extends Question['type']> {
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
