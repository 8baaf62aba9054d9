import { pageError } from '../error-codes.js';
import { mainScript } from '../main-script.js';
import type { Answer, Jobs, Order } from './jobs.js';

const waiting = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
let worker: Worker | undefined;
let tickets = 0;

function start(): Worker {
  const started = new Worker(mainScript().dataset['worker'] ?? '', { type: 'module' });
  started.addEventListener('message', ({ data }: MessageEvent<Answer>) => {
    const asker = waiting.get(data.ticket);
    waiting.delete(data.ticket);
    if ('failure' in data) asker?.reject(new Error(`The contract could not be checked. ${data.failure}`));
    else asker?.resolve(data.result);
  });
  // The next question starts a new one.
  started.addEventListener('error', () => {
    started.terminate();
    worker = undefined;
    const error = pageError('PAGE_INCOMPLETE', 'The node did not send the compiler. Try again, or reload the page.');
    for (const { reject } of waiting.values()) reject(error);
    waiting.clear();
  });
  return started;
}

export function askWorker<Job extends keyof Jobs>(
  job: Job,
  ...given: Parameters<Jobs[Job]>
): Promise<ReturnType<Jobs[Job]>> {
  const order: Order = { ticket: ++tickets, job, given };
  return new Promise((resolve, reject) => {
    waiting.set(order.ticket, { resolve: resolve as (result: unknown) => void, reject });
    (worker ??= start()).postMessage(order);
  });
}
