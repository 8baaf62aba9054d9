import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sodiumVerify } from '../../src/node/sodium.js';
import { invariant } from '../../src/protocol/errors.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { cpuMs, latencyOf, peakMemoryMb, rounded, timeMs, folderBytes, type Latency } from './figures.js';
import { Rentals, REQUESTS_PER_RENTAL, SIGNATURES_PER_REQUEST } from './rentals.js';
import { IN_FLIGHT, inBatches, newAccount, type Signed, type Testbed } from './testbed.js';

export interface Throughput extends Latency {
  requests: number;
  seconds: number;
  requests_per_second: number;
  /** Of one node. */
  cpu_us_per_request: number;
  peak_memory_mb: number;
  /** All of its data, over all the requests of its chain. */
  disk_bytes_per_request: number;
}

/** Each client sends a batch, waits for its receipts, and sends the same pairs' next step to the next node. */
async function drive(testbed: Testbed, steps: Signed[][]): Promise<Throughput> {
  const batches = steps.map((step) => inBatches(step));
  const latencies: number[] = [];
  const client = async (_: unknown, index: number): Promise<void> => {
    for (const [turn, step] of batches.entries()) {
      latencies.push(await timeMs(() => testbed.submit(step[index] ?? [], index + turn)));
    }
  };
  const { pids } = testbed;
  const cpuBefore = cpuMs(pids);
  const elapsedMs = await timeMs(() => Promise.all((batches[0] ?? []).map(client)));
  const requests = steps.reduce((sum, step) => sum + step.length, 0);
  return {
    requests,
    seconds: rounded(elapsedMs / 1000, 1),
    requests_per_second: rounded((1000 * requests) / elapsedMs),
    ...latencyOf(latencies),
    cpu_us_per_request: rounded((1000 * (cpuMs(pids) - cpuBefore)) / requests / pids.length),
    peak_memory_mb: peakMemoryMb(pids),
    disk_bytes_per_request: rounded(folderBytes(join(testbed.devnet.dir, 'node-0', 'data')) / testbed.applied),
  };
}

/** About `requests` requests, after one rental for each pair to warm the nodes up. Balances and hashes are checked. */
export async function measureThroughput(testbed: Testbed, requests: number): Promise<Throughput> {
  const pairs = Math.min(IN_FLIGHT, Math.ceil(requests / REQUESTS_PER_RENTAL));
  const rentals = await Rentals.fund(testbed, pairs);
  const warmUp = rentals.signSteps(1);
  const steps = rentals.signSteps(Math.ceil(requests / REQUESTS_PER_RENTAL / pairs));
  await drive(testbed, warmUp);
  const throughput = await drive(testbed, steps);
  await rentals.checkBalances();
  return throughput;
}

/** The most that the machine could do if every node did nothing but verify signatures. */
export function signatureLimit(nodes: number): { verify_us: number; requests_per_second: number } {
  const [key, hash] = [newAccount(), sha256('signature limit')];
  const signature = key.sign(hash);
  const round = (): number => {
    const started = performance.now();
    for (let count = 0; count < 1000; count++) invariant(sodiumVerify(key.publicKey, hash, signature), 'it verifies');
    return performance.now() - started;
  };
  // The quickest round gives the highest limit, so noise cannot flatter the ratio.
  const verifyUs = Math.min(...Array.from({ length: 10 }, round));
  const limit = (availableParallelism() * 1e6) / (nodes * SIGNATURES_PER_REQUEST * verifyUs);
  return { verify_us: rounded(verifyUs, 1), requests_per_second: rounded(limit) };
}

/** Of one core, for one node. It first waits twice as long, while LevelDB compacts and V8 gives memory back. */
export async function idleCpuPercent({ pids }: Testbed, seconds: number): Promise<number> {
  await sleep(2 * seconds * 1000);
  const before = cpuMs(pids);
  const elapsedMs = await timeMs(() => sleep(seconds * 1000));
  return rounded((100 * (cpuMs(pids) - before)) / elapsedMs / pids.length, 2);
}
