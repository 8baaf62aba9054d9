// The compiler, the checker and the graph layout run here, so that typing never waits for them.
import { messageOf } from '../../protocol/errors.js';
import { JOBS, type Answer, type Order } from './jobs.js';

function answerTo({ ticket, job, given }: Order): Answer {
  try {
    return { ticket, result: (JOBS[job] as (...given: unknown[]) => unknown)(...given) };
  } catch (error) {
    return { ticket, failure: messageOf(error) };
  }
}

addEventListener('message', ({ data }: MessageEvent<Order>) => postMessage(answerTo(data)));
