import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../../src/system/package-file.js';
import { nodeEnvironment } from '../node-process.js';

export const STIPULA = packageFile('dist/src/main.js');

/** The first line of `--version`, or undefined where the program is not on the PATH. */
export function versionOf(program: string): string | undefined {
  const { status, stdout } = spawnSync(program, ['--version'], { encoding: 'utf8' });
  return status === 0 ? stdout.split('\n')[0] : undefined;
}

/** The commands run for as long as `use` does. */
export async function withProcesses<T>(commands: [string, ...string[]][], use: () => Promise<T>): Promise<T> {
  const children = commands.map(([program, ...words]) =>
    spawn(program, words, { stdio: 'ignore', env: nodeEnvironment() }),
  );
  const ended = children.map((child) => once(child, 'exit'));
  try {
    return await use();
  } finally {
    // One after another: a leader of etcd that is stopped with its followers waits to hand over to them.
    for (const [index, child] of children.entries()) {
      child.kill('SIGTERM');
      await ended[index];
    }
  }
}

export async function withFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'stipula-bench-'));
  return use(folder).finally(() => rm(folder, { recursive: true, force: true }));
}
