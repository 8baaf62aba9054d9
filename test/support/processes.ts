// Real `stipula` processes, from dist/. All that is started or made here is gone after `cleanUp`, or when the test ends.
import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { until } from './wait.js';

export const MAIN = fileURLToPath(new URL('../../dist/src/main.js', import.meta.url));

export interface ProcessOptions {
  env?: Record<string, string>;
  cwd?: string;
  /** For standard input, which is otherwise empty. */
  input?: string;
  /** A command that runs the rest, such as `['prlimit', '--fsize=100000']`. It must not fork. */
  wrapper?: string[];
  /** Another Node than the test's own. */
  execPath?: string;
}

const children = new Map<ChildProcess, Promise<unknown>>();
const folders: string[] = [];
let home: string | undefined;

export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'stipula-test-')));
  return folders.at(-1)!;
}

/** The home and working folder of every command that names no other. */
const scratchHome = () => (home ??= scratchFolder());

/** Nodes and devnets get a channel, by which they notice that the test has died. */
export function spawnStipula(words: string[], options: ProcessOptions = {}) {
  const { env, cwd, input = '', wrapper = [], execPath = process.execPath } = options;
  const inherited = Object.entries(process.env).filter(([name]) => !/^(STIPULA_|npm_)/.test(name));
  const [command, ...rest] = [...wrapper, execPath, MAIN, ...words];
  const child = spawn(command, rest, {
    cwd: cwd ?? scratchHome(),
    env: { ...Object.fromEntries(inherited), STIPULA_HOME: scratchHome(), ...env },
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout!.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr!.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin!.on('error', () => undefined).end(input);
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) => {
    child.on('close', (status) => {
      children.delete(child);
      resolve({ status, ...output });
    });
  });
  children.set(child, ended);
  return { child, pid: child.pid!, output, ended };
}

export type StipulaProcess = ReturnType<typeof spawnStipula>;

/** Runs a command to its end, as a person would. */
export function run(words: string[], options?: ProcessOptions) {
  return spawnStipula(words, options).ended;
}

/** Runs it with `--json`. */
export async function runJson(words: string[], options?: ProcessOptions) {
  const result = await run([...words, '--json'], options);
  return { ...result, json: JSON.parse(result.stdout) };
}

/** The JSON of a command that must succeed. */
export async function stipula(words: string[], options?: ProcessOptions) {
  const { status, stdout, stderr, json } = await runJson(words, options);
  if (status !== 0) throw new Error(`stipula ${words.join(' ')} ended with status ${status}: ${stdout}${stderr}`);
  return json;
}

/** The JSON that a node or devnet prints once it serves. */
export async function untilReady({ child, output }: StipulaProcess) {
  const hasSpoken = () => output.stdout.includes('\n') || child.exitCode !== null || child.signalCode !== null;
  await until('the process is ready', hasSpoken, 120_000);
  const report = output.stdout.includes('\n') ? JSON.parse(output.stdout.split('\n')[0]) : undefined;
  if (!report || report.error) throw new Error(`It did not start: ${output.stdout}${output.stderr}`);
  return report;
}

/** For `test.after`. */
export async function cleanUp() {
  await Promise.all(
    [...children].map(async ([child, ended]) => {
      child.kill('SIGTERM');
      child.kill('SIGCONT');
      const timer = setTimeout(() => child.kill('SIGKILL'), 10_000);
      await ended;
      clearTimeout(timer);
    }),
  );
  removeFolders();
}

function removeFolders() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  home = undefined;
}

process.on('exit', () => {
  for (const child of children.keys()) child.kill('SIGKILL');
  removeFolders();
});
