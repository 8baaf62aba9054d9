// Runs the `sh` blocks of a page of the manual, in order and in one shell, as a reader would paste them.
//
// A block under the comment `<!-- not run: why -->` is left out. A `text` block that directly follows an `sh` block
// shows its output: each of its lines must have been printed, apart from ids, addresses, times and block numbers.
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import * as assert from 'uvu/assert';
import { MAIN, scratchFolder } from './processes.js';

const BLOCK = /(<!-- not run: [^\n]*-->\s*)?^```sh\n(.*?)^```\n(?:\s*^```text\n(.*?)^```\n)?/gms;
const NEXT_BLOCK = '--- next block ---';
const TIME_LIMIT_MS = 200_000;

export interface ShellBlock {
  commands: string;
  shows?: string;
}

export function shellBlocksOf(page: string): ShellBlock[] {
  const blocks = [...readFileSync(page, 'utf8').replaceAll('\r\n', '\n').matchAll(BLOCK)];
  return blocks.filter(([, skipped]) => !skipped).map(([, , commands, shows]) => ({ commands, shows }));
}

const withoutWhatVaries = (text: string) =>
  text
    .replace(/\bstp1\w+(\.\.\.)?|\b[0-9a-f]{12,64}(\.\.\.)?/g, 'ID')
    .replace(/\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)? UTC/g, 'TIME')
    .replace(/\bblock \d+/g, 'block N')
    .replace(/ +/g, ' ');

/** `stipula` and `npx stipula` are the built command, with a home of its own. Gives what each block printed. */
export async function runShellBlocks(blocks: ShellBlock[], { cwd = scratchFolder(), env = {} } = {}) {
  const bin = scratchFolder();
  writeFileSync(join(bin, 'stipula'), `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n`, { mode: 0o755 });
  writeFileSync(join(bin, 'npx'), '#!/bin/sh\nexec "$@"\n', { mode: 0o755 });
  const script = [
    'set -euo pipefail',
    'exec 2>&1',
    ...blocks.map(({ commands }) => `${commands}\necho '${NEXT_BLOCK}'`),
  ];
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(STIPULA_|npm_)/.test(name)));
  const shell = spawn('bash', ['-c', script.join('\n')], {
    cwd,
    env: { ...inherited, PATH: bin + delimiter + process.env.PATH, STIPULA_HOME: scratchFolder(), ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    detached: true,
  });
  const { status, output } = await untilEnded(shell);
  const printed = output.split(`${NEXT_BLOCK}\n`);
  assert.is(status, 0, `This block failed:\n${blocks[printed.length - 1]?.commands}\nIt printed:\n${printed.at(-1)}`);
  blocks.forEach(({ commands, shows = '' }, at) => {
    const lines = withoutWhatVaries(shows)
      .split('\n')
      .map((line) => line.trim());
    const absent = lines.filter((line) => line !== '...' && !withoutWhatVaries(printed[at]).includes(line));
    assert.equal(absent, [], `The page shows other output than this block gives:\n${commands}\n${printed[at]}`);
  });
  return printed.slice(0, -1);
}

/** The shell leads a process group, so whatever a block left running in the background ends with it. */
function untilEnded(shell) {
  let output = '';
  shell.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const endGroup = (signal) => {
    try {
      process.kill(-shell.pid, signal);
    } catch {
      // Nothing was left.
    }
  };
  const timer = setTimeout(() => endGroup('SIGKILL'), TIME_LIMIT_MS);
  shell.on('exit', () => endGroup('SIGTERM'));
  return new Promise<{ status: number | null; output: string }>((resolve) => {
    shell.on('close', (status) => {
      clearTimeout(timer);
      resolve({ status, output });
    });
  });
}
