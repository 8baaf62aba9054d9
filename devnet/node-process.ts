import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, createReadStream, openSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import type { NodeReport } from '../src/host/assemble.js';
import { operatorError } from '../src/host/error-codes.js';
import { packageFile } from '../src/system/package-file.js';
import { invariant, StipulaError, type ErrorBody } from '../src/protocol/errors.js';

const MAIN = packageFile('dist/src/main.js');
/** The status with which a node ends when it has a reason to give. */
const HALTED = 1;
const PATIENCE_MS = 4_000;
const LOG_TAIL_BYTES = 16 * 1024;

/** The launcher has settled all but the log and the allowed sites, so the other variables are not for its nodes. */
export function nodeEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^STIPULA_(?!LOG_|ALLOW_)/.test(name)));
}

/** One `stipula node`. It holds a channel to this process, and stops when that closes, however this one ended. */
export class NodeProcess {
  readonly ready: Promise<NodeReport>;
  /** With the reason, in plain words. */
  readonly ended: Promise<StipulaError>;
  private readonly child: ChildProcess;

  constructor(dir: string, genesisFile: string) {
    const logFile = join(dir, 'node.log');
    const log = openSync(logFile, 'a');
    this.child = spawn(process.execPath, [MAIN, 'node', '--dir', dir, '--genesis', genesisFile, '--json'], {
      stdio: ['ignore', 'pipe', log, 'ipc'],
      env: nodeEnvironment(),
    });
    closeSync(log);
    invariant(this.child.stdout, 'the output is piped');
    const lines = createInterface(this.child.stdout);
    let failure: ErrorBody | undefined;

    this.ended = new Promise((resolve) => {
      const end = async (how: string, hasHalted = false): Promise<void> => {
        if (hasHalted) failure ??= await lastFailureIn(logFile);
        const unexplained = operatorError('DEVNET_FAILED', `The node in ${dir} ${how}. Its log is ${logFile}.`);
        resolve(failure ? new StipulaError(failure.code, failure.message) : unexplained);
      };
      this.child.on('error', (error) => void end(`could not run: ${error.message}`));
      this.child.on(
        'close',
        (status, signal) => void end(signal ? `got ${signal}` : `ended with status ${status}`, status === HALTED),
      );
    });
    this.ready = new Promise((resolve, reject) => {
      lines.on('line', (line) => {
        if (!line.startsWith('{"')) return;
        const report = JSON.parse(line) as NodeReport | { error: ErrorBody };
        if ('error' in report) failure = report.error;
        else resolve(report);
      });
      void this.ended.then(reject);
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    if (process.platform !== 'win32') this.child.kill('SIGCONT');
    const timer = setTimeout(() => this.child.kill('SIGKILL'), PATIENCE_MS);
    await this.ended;
    clearTimeout(timer);
  }
}

/** A node that halts after its report gives the reason as the last line of its log. */
async function lastFailureIn(logFile: string): Promise<ErrorBody | undefined> {
  try {
    const start = Math.max(0, (await stat(logFile)).size - LOG_TAIL_BYTES);
    const lines = (await text(createReadStream(logFile, { start }))).trimEnd().split('\n');
    return (JSON.parse(lines.at(-1) ?? '') as { error?: ErrorBody }).error;
  } catch {
    return undefined;
  }
}

/**
 * A node that SIGSTOP has frozen cannot notice that its launcher was killed. So a shell waits for the launcher's end of
 * a pipe to close, and wakes them all. Returns a function that dismisses it.
 */
export function wakeWhenOrphaned(nodes: NodeProcess[]): () => Promise<void> {
  if (process.platform === 'win32') return () => Promise.resolve();
  const pids = nodes.flatMap(({ pid }) => (pid === undefined ? [] : [String(pid)]));
  const shell = spawn('/bin/sh', ['-c', 'read -r dismissed || kill -CONT "$@"', 'sh', ...pids], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  const ended = new Promise<void>((resolve) => shell.on('error', () => resolve()).on('close', () => resolve()));
  shell.stdin.on('error', () => undefined);
  return () => {
    shell.stdin.end('\n');
    return ended;
  };
}
