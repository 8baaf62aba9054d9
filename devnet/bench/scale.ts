// What a large state, a burst of deadlines and a long history cost.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { findFreePorts } from '../../src/host/ports.js';
import type { NodeStatus } from '../../src/shapes/status.js';
import type { AccountView } from '../../src/shapes/views.js';
import { LOOPBACK } from '../../src/network/addresses.js';
import { sealId } from '../../src/protocol/requests/seals.js';
import { formatInstant } from '../../src/protocol/values/time.js';
import { STIPULA, withProcesses } from './child-processes.js';
import { latencyOf, rounded, timeMs, type Latency } from './figures.js';
import { benchFailure } from './error-codes.js';
import { http } from './http.js';
import { Rentals } from './rentals.js';
import { IN_FLIGHT, newAccount, type Testbed } from './testbed.js';
import { measureThroughput, type Throughput } from './throughput.js';
import { waitFor } from './wait.js';

export async function throughputWithInstances(
  testbed: Testbed,
  instances: number,
  requests: number,
): Promise<Throughput> {
  const background = await Rentals.fund(testbed, Math.min(IN_FLIGHT, instances));
  await testbed.submitAll(background.signAgreements(instances));
  return measureThroughput(testbed, requests);
}

const BOND = `stipula Bond {
  assets principal
  fields maturity
  agreement (Holder) { Holder: maturity } => @Agreed
  @Agreed Holder: buy()[money] { money -o principal  maturity >> @Held { principal -o Holder } => @Repaid } => @Held
}`;

export interface DeadlineBurst {
  deadlines: number;
  seconds: number;
  /** Calls by one client that were applied while deadlines were still due. */
  calls_meanwhile: number;
  call_latency: Latency;
}

export async function measureDeadlineBurst(testbed: Testbed, count: number): Promise<DeadlineBurst> {
  const contract_id = await testbed.deploy(BOND);
  const waitMs = 3_600_000;
  const maturityMs = Date.now() + waitMs;
  const holder = newAccount();
  const agreement = {
    contract_id,
    parties: { Holder: holder.address },
    arguments: { maturity: formatInstant(maturityMs) },
    assets: { principal: 'EUR' },
  };
  const bonds = Array.from({ length: count }, () => ({
    faucet: testbed.sign({ faucet: { account: holder.address, symbol: 'EUR', amount: '1' } }),
    agreement: testbed.sign({ agreement }, [holder]),
  }));
  const purchases = bonds.map(({ faucet, agreement }) => {
    const payments = { money: { amount: '1', seals: [sealId(faucet.id, 0)] } };
    return testbed.sign(
      { call: { contract_instance_id: agreement.id, function: 'buy', caller: holder.address, payments } },
      [holder],
    );
  });
  await testbed.submitAll(bonds.flatMap(({ faucet, agreement }) => [faucet, agreement]));
  await testbed.submitAll(purchases);
  const others = (await Rentals.fund(testbed, 1)).signSteps(250);

  const latencies: number[] = [];
  const isDue = async (): Promise<boolean> => ((await testbed.status()).next_deadline ?? Infinity) <= maturityMs;
  await testbed.submit([testbed.sign({ warp: { by_ms: waitMs } })]);
  const elapsedMs = await timeMs(async () => {
    for (const step of others) {
      const latency = await timeMs(() => testbed.submit(step));
      if (!(await isDue())) return;
      latencies.push(latency);
    }
    await waitFor('the deadlines to fire', async () => !(await isDue()));
  });

  await testbed.agreed();
  const { balances } = await http<AccountView>(`${testbed.url(1)}/v1/accounts/${holder.address}`);
  if (balances.EUR !== `${count}.00`) throw benchFailure(`${count} deadlines repaid ${balances.EUR} EUR.`);
  const seconds = rounded(elapsedMs / 1000, 1);
  return { deadlines: count, seconds, calls_meanwhile: latencies.length, call_latency: latencyOf(latencies) };
}

export interface CatchingUp {
  made: Throughput;
  /** From the start of the process to the same state hash. The chain also holds the requests that warmed it up. */
  block_sync_seconds: number;
  snapshot_sync_seconds: number;
}

export async function measureCatchingUp(testbed: Testbed, requests: number): Promise<CatchingUp> {
  const made = await measureThroughput(testbed, requests);
  const { state_hash } = await testbed.agreed();
  const dir = join(testbed.devnet.dir, 'newcomer');
  const secondsToJoin = async (...flags: string[]): Promise<number> => {
    const port = await findFreePorts(LOOPBACK);
    const words = [STIPULA, 'node', '--dir', dir, '--join', testbed.url(0), '--port', String(port), ...flags];
    const hasJoined = async (): Promise<boolean> =>
      (await http<NodeStatus>(`http://${LOOPBACK}:${port}/v1/status`)).state_hash === state_hash;
    const elapsedMs = await withProcesses([[process.execPath, ...words]], () =>
      timeMs(() => waitFor('a node to join', hasJoined, 600_000)),
    );
    await rm(dir, { recursive: true });
    return rounded(elapsedMs / 1000, 1);
  };
  return { made, block_sync_seconds: await secondsToJoin(), snapshot_sync_seconds: await secondsToJoin('--snapshot') };
}
