// npm run simulate -- [--seeds 1000] [--from 1] [--jobs 1] [--trace] [--first-failure]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { simulate } from './scenario.js';

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '1000' },
    from: { type: 'string', default: '1' },
    jobs: { type: 'string', default: '1' },
    trace: { type: 'boolean' },
    'first-failure': { type: 'boolean' },
    // Given by this program to the copies of itself that it starts.
    worker: { type: 'boolean' },
  },
});
const [from, count, jobs] = [values.from, values.seeds, values.jobs].map(Number);
if (![from, count, jobs].every(Number.isSafeInteger) || count < 1 || jobs < 1) {
  console.error('--seeds, --from and --jobs take whole numbers, and --seeds and --jobs at least 1.');
  process.exit(2);
}
if (values.trace && jobs > 1) {
  console.error('--trace needs --jobs 1, or the lines of several seeds would mix.');
  process.exit(2);
}

const totals = { passed: 0, failed: 0, blocks: 0, requests: 0 };
let nextSeed = from;

async function outcomeOf(seed: number) {
  try {
    const { audit } = (await simulate(seed, values.trace ? console.log : undefined)).world;
    return { blocks: audit.blocks.length, requests: audit.receipts.size };
  } catch (error) {
    return { failure: error.message };
  }
}

/** Takes the next seed until none is left. */
async function drain(play: typeof outcomeOf) {
  while (nextSeed < from + count && !(values['first-failure'] && totals.failed > 0)) {
    const { failure, blocks = 0, requests = 0 } = await play(nextSeed++);
    if (failure !== undefined) console.log(failure);
    totals[failure === undefined ? 'passed' : 'failed']++;
    totals.blocks += blocks;
    totals.requests += requests;
    const done = totals.passed + totals.failed;
    if (done % 250 === 0) console.log(`${done} of ${count} seeds, ${totals.failed} failed`);
  }
}

async function drainInWorker() {
  const worker = fork(process.argv[1], ['--worker']);
  let playing: number | undefined;
  worker.on('exit', (status, signal) => {
    if (playing !== undefined) throw new Error(`Seed ${playing} ended its process with ${signal ?? status}.`);
  });
  await drain(async (seed) => {
    worker.send((playing = seed));
    const [outcome] = await once(worker, 'message');
    playing = undefined;
    return outcome;
  });
  worker.disconnect();
}

if (values.worker) {
  process.on('message', async (seed: number) => process.send(await outcomeOf(seed)));
} else {
  await (jobs === 1 ? drain(outcomeOf) : Promise.all(Array.from({ length: Math.min(jobs, count) }, drainInWorker)));
  console.log(
    `${totals.passed} seeds passed, ${totals.failed} failed (${totals.blocks} blocks, ${totals.requests} requests)`,
  );
  process.exitCode = totals.failed === 0 ? 0 : 1;
}
