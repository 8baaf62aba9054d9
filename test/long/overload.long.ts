// npm run build && node --import tsx test/long/overload.long.ts [--minutes 10]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startRentalNet, type RentalNet } from '../processes/load.js';
import { keyNamed } from '../support/local-chain.js';
import { untilAgreed, type RealNode } from '../support/nodes.js';
import { cleanUp } from '../support/processes.js';
import { until } from '../support/wait.js';

const { minutes } = parseArgs({ options: { minutes: { type: 'string', default: '10' } } }).values;
const BATCH = 500;
const CONNECTIONS_PER_NODE = 8;
const SAMPLES = 40;
/** The caches and mempools are full well before half of the time, so the last quarter is held against the third. */
const GROWTH_ALLOWED = 1.15;
const parties = Array.from({ length: 1_000 }, (_, index) => keyNamed(`party ${index}`));

async function residentMegabytes({ url }: RealNode): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Math.round(Number(/^\w*process_resident_memory_bytes (\S+)/m.exec(metrics)![1]) / 1e6);
}

/** Sends as fast as the node answers. What was refused is sent again, so that signing is not what limits the load. */
async function flood(net: RentalNet, node: RealNode, endMs: number, counts: { accepted: number; refused: number }) {
  let batch = [];
  while (performance.now() < endMs) {
    while (batch.length < BATCH) batch.push(net.agreement('1h', parties.slice(2 * batch.length, 2 * batch.length + 2)));
    const answer = await node.http('/v1/requests', batch);
    const answers =
      answer.error?.code === 'NODE_BUSY' ? batch.map(() => ({ error: { code: 'MEMPOOL_FULL' } })) : answer;
    const refusals = answers.flatMap(({ error }) => error?.code ?? []);
    assert.equal(
      refusals.filter((code) => code !== 'MEMPOOL_FULL'),
      [],
    );
    counts.accepted += BATCH - refusals.length;
    counts.refused += refusals.length;
    batch = batch.filter((_, index) => answers[index].error);
    if (refusals.length > 0) await sleep(100);
  }
}

async function requestsInBlocks(node: RealNode): Promise<number> {
  let count = 0;
  for (let cursor = ''; cursor !== null;) {
    const { items, next } = await node.http(`/v1/blocks?limit=500${cursor && `&cursor=${cursor}`}`);
    for (const block of items) count += block.entry_count;
    cursor = next;
  }
  return count;
}

test(`under ${minutes} minutes of overload, memory stays flat and every accepted request commits`, async () => {
  const net = await startRentalNet();
  const durationMs = Number(minutes) * 60_000;
  const counts = { accepted: 0, refused: 0 };
  const samples: number[][] = [];
  const watch = async () => {
    for (const startMs = performance.now(); samples.length < SAMPLES;) {
      await sleep(Math.max(0, startMs + ((samples.length + 1) * durationMs) / SAMPLES - performance.now()));
      samples.push(await Promise.all(net.nodes.map(residentMegabytes)));
      console.log(`${counts.accepted} accepted, ${counts.refused} refused; MB: ${samples.at(-1).join(' ')}`);
    }
  };
  const targets = net.nodes.flatMap((node) => Array(CONNECTIONS_PER_NODE).fill(node));
  await Promise.all([watch(), ...targets.map((node) => flood(net, node, performance.now() + durationMs, counts))]);

  for (const node of net.nodes)
    await until('nothing is pending', async () => (await node.status()).pending === 0, 300_000);
  await untilAgreed(net.nodes, { timeoutMs: 120_000 });
  assert.is(await requestsInBlocks(net.nodes[0]), counts.accepted + 1, 'the deployment and all that was accepted');
  assert.ok(counts.refused > 0, 'the nodes were never overloaded');
  const peakOf = (quarter: number) =>
    Math.max(...samples.slice((quarter * SAMPLES) / 4, ((quarter + 1) * SAMPLES) / 4).flat());
  assert.ok(peakOf(3) <= GROWTH_ALLOWED * peakOf(2), `the peak grew from ${peakOf(2)} MB to ${peakOf(3)} MB`);
});

test.after(cleanUp);
test.run();
