import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export interface Latency {
  median_ms: number;
  p99_ms: number;
}

export function rounded(value: number, digits = 0): number {
  return Number(value.toFixed(digits));
}

export function latencyOf(samplesMs: number[]): Latency {
  const sorted = samplesMs.toSorted((a, b) => a - b);
  const at = (share: number): number => rounded(sorted[Math.floor(share * (sorted.length - 1))] ?? NaN, 2);
  return { median_ms: at(0.5), p99_ms: at(0.99) };
}

export async function timeMs(run: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await run();
  return performance.now() - started;
}

/** One at a time. The first `warmUp` are left out. */
export async function timeEach(runs: (() => Promise<unknown>)[], warmUp: number): Promise<Latency> {
  const samples: number[] = [];
  for (const run of runs) samples.push(await timeMs(run));
  return latencyOf(samples.slice(warmUp));
}

const MS_PER_CLOCK_TICK = 10;

// Other processes' CPU and memory come from /proc. Where there is none they are NaN, which JSON shows as null.
const procFile = (pid: number, name: string): string =>
  existsSync(`/proc/${pid}/${name}`) ? readFileSync(`/proc/${pid}/${name}`, 'utf8') : '';

/** User and system time of all their threads. */
export function cpuMs(pids: number[]): number {
  return pids.reduce((sum, pid) => {
    const fields = procFile(pid, 'stat').split(') ').at(-1)?.split(' ') ?? [];
    return sum + (Number(fields[11]) + Number(fields[12])) * MS_PER_CLOCK_TICK;
  }, 0);
}

/** The largest resident set that any of them has had, or has now. */
export function peakMemoryMb(pids: number[], when: 'ever' | 'now' = 'ever'): number {
  const line = when === 'ever' ? /VmHWM:\s+(\d+)/ : /VmRSS:\s+(\d+)/;
  const peaksKib = pids.map((pid) => Number(line.exec(procFile(pid, 'status'))?.[1]));
  return rounded((Math.max(...peaksKib) * 1024) / 1e6);
}

export function folderBytes(folder: string): number {
  return readdirSync(folder).reduce(
    (sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
}
