import { invariant } from '../../src/protocol/errors.js';
import { timeEach, type Latency } from './figures.js';
import { Rentals, REQUESTS_PER_RENTAL } from './rentals.js';
import type { Testbed } from './testbed.js';

export interface Latencies {
  healthy: Latency;
  one_dead: Latency;
}

/** One client sends one request at a time, to the first `liveNodes` in turn. As many again come first, to warm up. */
export async function measureLatency(
  testbed: Testbed,
  requests: number,
  liveNodes = testbed.pids.length,
): Promise<Latency> {
  const rentals = await Rentals.fund(testbed, 1);
  const steps = rentals.signSteps(Math.ceil((2 * requests) / REQUESTS_PER_RENTAL));
  // The turn slips now and then, or it would keep step with the rotation of leaders.
  const runs = steps.map((step, turn) => () => testbed.submit(step, (turn + Math.floor(turn / 5)) % liveNodes));
  return timeEach(runs, steps.length / 2);
}

/** Kills the last node on the way. */
export async function measureLatencies(testbed: Testbed, requests: number): Promise<Latencies> {
  const healthy = await measureLatency(testbed, requests);
  await testbed.agreed();
  const { pids } = testbed;
  const victim = pids.pop();
  invariant(victim, 'a devnet has a node');
  process.kill(victim, 'SIGKILL');
  return { healthy, one_dead: await measureLatency(testbed, requests, pids.length) };
}
