// The `stipula` command in this process, with its streams and environment stood in for.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import * as assert from 'uvu/assert';
import { COMMANDS } from '../../src/cli/commands.js';
import { runProgram } from '../../src/cli/frame/program.js';

const scratch = mkdtempSync(join(tmpdir(), 'stipula-command-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(scratch, 'folder-'));

export function newFile(name, content) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function capture(isTTY = false) {
  const stream = Object.assign(new PassThrough({ encoding: 'utf8' }), { isTTY, text: '' });
  return stream.on('data', (chunk) => (stream.text += chunk));
}

/** Someone with a home of their own. Without `STIPULA_NODE`, their node is a port on which none can listen. */
export class User {
  home = newFolder();

  constructor(public env = {}) {}

  /** `typed` is what standard input holds. */
  async run(words, { typed = '', env = {}, stdout = capture(), stdin = Readable.from([typed]) } = {}) {
    const stderr = capture();
    const environment = { STIPULA_HOME: this.home, STIPULA_NODE: 'http://127.0.0.1:0', ...this.env, ...env };
    const status = await runProgram(COMMANDS, words, {
      stdin,
      stdout,
      stderr,
      env: environment,
    });
    return { status, stdout: stdout.text, stderr: stderr.text };
  }

  /** What a command that succeeds prints for a person. */
  async text(...words) {
    const { status, stdout, stderr } = await this.run(words);
    assert.is(status, 0, `stipula ${words.join(' ')} gave status ${status}: ${stdout}${stderr}`);
    return stdout;
  }

  async json(...words) {
    return JSON.parse(await this.text(...words, '--json'));
  }

  /** Asserts the status and the error's code, and gives the whole JSON value. */
  async fails(status, code, ...words) {
    const result = await this.run([...words, '--json']);
    const json = JSON.parse(result.stdout);
    assert.equal([result.status, json.error?.code], [status, code], `stipula ${words.join(' ')}: ${result.stdout}`);
    return json;
  }
}
