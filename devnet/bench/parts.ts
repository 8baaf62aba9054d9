// What each part of the benchmark runs, and how its figures stand to their targets.
import { measureAnvil } from './anvil.js';
import { measureEtcd } from './etcd.js';
import { peakMemoryMb, rounded, type Latency } from './figures.js';
import { measureLatencies, measureLatency } from './latency.js';
import { measureOverload } from './overload.js';
import type { Part } from './part-names.js';
import { measureCatchingUp, measureDeadlineBurst, throughputWithInstances } from './scale.js';
import { measureStartup, timeDevnetStart } from './startup.js';
import { Testbed } from './testbed.js';
import { idleCpuPercent, measureThroughput, signatureLimit, type Throughput } from './throughput.js';

export interface Target {
  measure: string;
  value: number;
  target: string;
  met: boolean;
}

export interface Findings {
  figures: object;
  lines: string[];
  targets: Target[];
}

/** Scales a count by `--size`. */
type Scale = (count: number) => number;

function bounded(relation: string, holds: (value: number, bound: number) => boolean) {
  // A figure that could not be had, such as a ratio to a peer that is not installed, makes no target.
  return (measure: string, value: number | undefined, bound: number): Target[] =>
    value === undefined || Number.isNaN(value)
      ? []
      : [{ measure, value: rounded(value, 2), target: `${relation} ${bound}`, met: holds(value, bound) }];
}
const atLeast = bounded('at least', (value, bound) => value >= bound);
const atMost = bounded('at most', (value, bound) => value <= bound);

const describeLatency = ({ median_ms, p99_ms }: Latency): string =>
  `median ${median_ms} ms, 99th percentile ${p99_ms} ms`;
const describeLoad = (load: Throughput): string =>
  `${load.requests_per_second} requests/s over ${load.requests} requests; ${describeLatency(load)}; ` +
  `${load.cpu_us_per_request} µs of CPU and ${load.disk_bytes_per_request} bytes of disk a request, and ${load.peak_memory_mb} MB at peak, for a node`;

async function throughput(scale: Scale, against?: string): Promise<Findings> {
  const measure = (testbed: Testbed): Promise<Throughput> => measureThroughput(testbed, scale(51_200));
  const before = signatureLimit(4);
  const { load, after, idle } = await Testbed.with(4, async (testbed) => ({
    load: await measure(testbed),
    idle: await idleCpuPercent(testbed, Math.min(60, scale(60))),
    after: signatureLimit(4),
  }));
  const limit = after.verify_us < before.verify_us ? after : before;
  const other = against === undefined ? undefined : await Testbed.with(4, measure, against);
  return {
    figures: { ...load, idle_cpu_percent: idle, signature_limit: limit, against: other ?? null },
    lines: [
      `4 validators: ${describeLoad(load)}`,
      ...(other ? [`the other release: ${describeLoad(other)}`] : []),
      `signature limit: ${limit.requests_per_second} requests/s, at ${limit.verify_us} µs a signature`,
    ],
    targets: [
      ...atLeast(
        '4 validators, throughput over the other release',
        other && load.requests_per_second / other.requests_per_second,
        1.9,
      ),
      ...atLeast(
        '4 validators, % of the signature limit',
        (100 * load.requests_per_second) / limit.requests_per_second,
        20,
      ),
      ...atMost('disk for a request, bytes', load.disk_bytes_per_request, other?.disk_bytes_per_request ?? 1_400),
      ...atMost('peak memory of a node, MB', load.peak_memory_mb, 400),
      ...atMost('CPU of an idle node, %', idle, 1),
    ],
  };
}

async function overload(scale: Scale): Promise<Findings> {
  const normal = await Testbed.with(4, (testbed) => measureThroughput(testbed, scale(51_200)));
  const flood = await Testbed.with(4, (testbed) => measureOverload(testbed, normal.requests_per_second, scale(2)));
  return {
    figures: { normal, ...flood },
    lines: [
      `4 validators: ${normal.requests_per_second} requests/s under the normal load`,
      `${flood.requests_per_second} requests/s with ${flood.offered_per_second} offered; MB by quarter: ${flood.memory_mb.join(', ')}`,
    ],
    targets: [
      ...atLeast('throughput, overload over normal', flood.requests_per_second / normal.requests_per_second, 0.7),
      ...atMost('peak memory under overload, MB', Math.max(...flood.memory_mb), 400),
    ],
  };
}

async function single(scale: Scale): Promise<Findings> {
  const load = await Testbed.with(1, (testbed) => measureThroughput(testbed, scale(51_200)));
  const anvil = await measureAnvil(scale(25_600));
  return {
    figures: { ...load, anvil },
    lines: [
      `1 validator: ${describeLoad(load)}`,
      anvil ? `${anvil.version}: ${anvil.requests_per_second} calls/s` : 'anvil is not on the PATH',
    ],
    targets: atLeast(
      '1 validator, throughput over anvil',
      anvil ? load.requests_per_second / anvil.requests_per_second : undefined,
      0.8,
    ),
  };
}

async function latency(scale: Scale): Promise<Findings> {
  const { healthy, one_dead } = await Testbed.with(4, (testbed) => measureLatencies(testbed, scale(400)));
  const etcd = await measureEtcd(scale(400));
  return {
    figures: { healthy, one_dead, etcd },
    lines: [
      `4 validators, one client: ${describeLatency(healthy)}`,
      `with one dead: ${describeLatency(one_dead)}`,
      etcd ? `${etcd.version}, three members: ${describeLatency(etcd)}` : 'etcd is not on the PATH',
    ],
    targets: [
      ...atMost('median latency over etcd', etcd ? healthy.median_ms / etcd.median_ms : undefined, 7),
      ...atMost('median latency, one dead over healthy', one_dead.median_ms / healthy.median_ms, 2),
    ],
  };
}

async function startup(): Promise<Findings> {
  const figures = await measureStartup();
  const { devnet_ready_ms, status_ms, bare_node_ms, request_ms } = figures;
  return {
    figures,
    lines: [`stipula status: ${status_ms} ms; node -e 0: ${bare_node_ms} ms; the request: ${request_ms} ms`],
    targets: [
      ...atMost('devnet ready, s', devnet_ready_ms / 1000, 3),
      ...atMost('stipula status over bare node plus the request', status_ms / (bare_node_ms + request_ms), 3),
    ],
  };
}

async function growth(scale: Scale): Promise<Findings> {
  const among = async (count: number): Promise<Throughput & { instances: number }> => ({
    instances: scale(count),
    ...(await Testbed.with(1, (testbed) => throughputWithInstances(testbed, scale(count), scale(51_200)))),
  });
  const [small, large] = [await among(20_000), await among(200_000)];
  return {
    figures: { small, large },
    lines: [small, large].map((load) => `1 validator, ${load.instances} live instances: ${describeLoad(load)}`),
    targets: [
      ...atLeast('throughput, large state over small', large.requests_per_second / small.requests_per_second, 0.85),
      ...atMost('peak memory with the large state, MB', large.peak_memory_mb, 400),
    ],
  };
}

async function deadlines(scale: Scale): Promise<Findings> {
  const burst = await Testbed.with(4, (testbed) => measureDeadlineBurst(testbed, scale(20_000)));
  return {
    figures: burst,
    lines: [
      `${burst.deadlines} deadlines all fired in ${burst.seconds} s; other calls: ${describeLatency(burst.call_latency)}`,
    ],
    targets: atLeast("one client's calls applied during the burst", burst.calls_meanwhile, 1),
  };
}

async function sync(scale: Scale): Promise<Findings> {
  const figures = await Testbed.with(4, (testbed) => measureCatchingUp(testbed, scale(100_000)));
  const { made, block_sync_seconds, snapshot_sync_seconds } = figures;
  return {
    figures,
    lines: [
      `4 validators made ${made.requests} requests in ${made.seconds} s, with ${made.peak_memory_mb} MB at peak`,
      `a node joined in ${block_sync_seconds} s by blocks and ${snapshot_sync_seconds} s by snapshot`,
    ],
    targets: [
      ...atLeast('making the chain over joining by blocks', made.seconds / block_sync_seconds, 3),
      ...atLeast('making the chain over joining by snapshot', made.seconds / snapshot_sync_seconds, 3),
    ],
  };
}

async function sixteen(scale: Scale): Promise<Findings> {
  const ready_ms = Math.round(await timeDevnetStart(16));
  const figures = await Testbed.with(16, async (testbed) => ({
    ready_ms,
    idle_cpu_percent: await idleCpuPercent(testbed, 5),
    idle_memory_mb: peakMemoryMb(testbed.pids),
    latency: await measureLatency(testbed, scale(60)),
    load: await measureThroughput(testbed, scale(6_400)),
  }));
  return {
    figures,
    lines: [
      `16 validators: ready in ${ready_ms} ms; an idle node takes ${figures.idle_cpu_percent}% CPU and ${figures.idle_memory_mb} MB`,
      `one client: ${describeLatency(figures.latency)}`,
      `under load: ${describeLoad(figures.load)}`,
    ],
    targets: [],
  };
}

export const MEASURES: Record<Part, (scale: Scale, against?: string) => Promise<Findings>> = {
  throughput,
  single,
  latency,
  startup,
  growth,
  overload,
  deadlines,
  sync,
  sixteen,
};
