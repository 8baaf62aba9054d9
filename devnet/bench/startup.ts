import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { STIPULA, withFolder, withProcesses } from './child-processes.js';
import { latencyOf, timeEach, timeMs } from './figures.js';
import { http } from './http.js';
import { Testbed } from './testbed.js';
import { waitFor } from './wait.js';

/** Medians. */
export interface Startup {
  devnet_ready_ms: number;
  status_ms: number;
  bare_node_ms: number;
  request_ms: number;
}

export function timeDevnetStart(nodes: number): Promise<number> {
  return withFolder((dir) => {
    const words = [STIPULA, 'devnet', '--dir', dir, '--port', '0', '--nodes', String(nodes)];
    const isReady = (): boolean => existsSync(join(dir, 'devnet.json'));
    return withProcesses([[process.execPath, ...words]], () => timeMs(() => waitFor('the devnet', isReady)));
  });
}

export async function measureStartup(): Promise<Startup> {
  const starts = [await timeDevnetStart(4), await timeDevnetStart(4), await timeDevnetStart(4)];
  const medianMs = async (run: () => Promise<unknown>): Promise<number> =>
    (
      await timeEach(
        Array.from({ length: 25 }, () => run),
        4,
      )
    ).median_ms;
  const node = (...words: string[]): Promise<unknown> => promisify(execFile)(process.execPath, words);
  return Testbed.with(4, async ({ devnet: { url } }) => ({
    devnet_ready_ms: Math.round(latencyOf(starts).median_ms),
    status_ms: await medianMs(() => node(STIPULA, 'status', '--node', url)),
    bare_node_ms: await medianMs(() => node('-e', '0')),
    request_ms: await medianMs(() => http(`${url}/v1/status`)),
  }));
}
