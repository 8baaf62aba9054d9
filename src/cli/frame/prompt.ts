// Questions go to standard error, so that standard output holds the result alone.
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { commandError } from '../error-codes.js';
import type { Context } from './context.js';
import { renderLine } from '../../system/output.js';

export function hasTerminal({ host }: Context): boolean {
  return host.stdin.isTTY === true;
}

/** One line from the terminal or a pipe, or undefined at the end of input. A silent pipe is given `--timeout`. */
async function readAnswer(context: Context, question: string, echoes: boolean): Promise<string | undefined> {
  const { stdin, stderr } = context.host;
  const terminal = hasTerminal(context);
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({
    input: stdin,
    output: echoes && terminal ? stderr : nowhere,
    terminal: terminal && !echoes,
    signal: terminal ? undefined : AbortSignal.timeout(context.timeoutMs),
  });
  // Only now is the terminal's echo off.
  stderr.write(`${renderLine(question)} `);
  const answer = await new Promise<string | undefined>((resolve) => {
    reader.once('line', resolve).once('close', () => resolve(undefined));
  });
  reader.close();
  if (!terminal || !echoes || answer === undefined) stderr.write('\n');
  return answer;
}

export async function askSecret(context: Context, question: string): Promise<string> {
  const answer = await readAnswer(context, question, false);
  if (answer === undefined) throw commandError('CANCELLED', 'No answer was given, so nothing was done.');
  return answer;
}

/** Undefined where nobody answered. Anything but yes is no. */
export async function askYesOrNo(context: Context, question: string): Promise<boolean | undefined> {
  const answer = await readAnswer(context, `${question} [y/N]`, true);
  return answer === undefined ? undefined : /^y(es)?$/i.test(answer.trim());
}
