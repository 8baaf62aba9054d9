import type { PeerId } from '../../network/network.js';
import { blaming } from './blame.js';
import type { Context } from '../context.js';
import { checkIfDense } from './dense-answers.js';
import { decodeAnswer, encode, longestAnswer, type Answer, type Question } from './wire.js';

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
  const take = (payload: string): void => {
    const answer = decodeAnswer<Type>(question.type, payload);
    checkIfDense(question, answer);
    asking.take(answer);
  };
  context.life.when(
    context.network.ask(peer, encode(question), timeoutMs, longestAnswer(question.type)),
    (payload) => asking.done(blaming(context, peer, () => take(payload))),
    () => asking.done(false),
  );
}
