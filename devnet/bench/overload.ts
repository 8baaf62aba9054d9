// The usual load from twenty times as many clients, which send again whatever is refused.
import { setTimeout as sleep } from 'node:timers/promises';
import { NODE_LIMITS } from '../../src/node/limits.js';
import { benchFailure } from './error-codes.js';
import { peakMemoryMb, rounded, timeMs } from './figures.js';
import { http } from './http.js';
import { Rentals } from './rentals.js';
import { arrayOf, IN_FLIGHT, inBatches, type Signed, type Testbed } from './testbed.js';

const TIMES = 20;
const SAMPLE_MS = 500;

export interface Overload {
  requests: number;
  requests_per_second: number;
  /** With those that were refused. */
  offered_per_second: number;
  /** The largest node's, in each quarter of the time. */
  memory_mb: number[];
}

interface Answer {
  status?: string;
  error?: { code: string };
}

export async function measureOverload(
  testbed: Testbed,
  normalPerSecond: number,
  rentalsPerPair: number,
): Promise<Overload> {
  const pairs = TIMES * IN_FLIGHT;
  const rentals = await Rentals.fund(testbed, pairs);
  const steps = rentals.signSteps(rentalsPerPair).map((step) => inBatches(step));
  // Those that do not fit the mempool are offered this often, which makes twenty times the normal rate.
  const pauseMs = (1000 * (pairs - 1.5 * NODE_LIMITS.pendingRequests)) / (TIMES * normalPerSecond);
  let offered = 0;

  const send = async (batch: Signed[], turn: number): Promise<void> => {
    for (let body = Buffer.from(arrayOf(batch)); batch.length > 0;) {
      offered += batch.length;
      const nextMs = performance.now() + pauseMs;
      const answers = await http<Answer[]>(`${testbed.url(turn)}/v1/requests?wait=60`, body, []);
      const wrong = answers.find(
        ({ status, error }) => status !== 'applied' && status !== 'pending' && error?.code !== 'MEMPOOL_FULL',
      );
      if (wrong) throw benchFailure(`A request was not applied: ${JSON.stringify(wrong)}`);
      if (answers.length > 0)
        body = Buffer.from(arrayOf((batch = batch.filter((_, at) => answers[at]?.status !== 'applied'))));
      if (batch.length > 0) await sleep(Math.max(0, nextMs - performance.now()));
    }
  };
  const client = async (_: unknown, index: number): Promise<void> => {
    for (const [turn, step] of steps.entries()) await send(step[index] ?? [], index + turn);
  };

  const samples: number[] = [];
  const sampler = setInterval(() => samples.push(peakMemoryMb(testbed.pids, 'now')), SAMPLE_MS);
  const elapsedMs = await timeMs(() => Promise.all((steps[0] ?? []).map(client))).finally(() => clearInterval(sampler));
  await rentals.checkBalances();
  const requests = pairs * steps.length;
  return {
    requests,
    requests_per_second: rounded((1000 * requests) / elapsedMs),
    offered_per_second: rounded((1000 * offered) / elapsedMs),
    memory_mb: inBatches(samples, Math.ceil(samples.length / 4)).map((quarter) => Math.max(...quarter)),
  };
}
