// This folder is the terminal, files and signals, for the command, the host and the devnet.
// Promises: no stranger's text that is printed through here can move a cursor or forge a line, and a file is replaced
// whole or not at all.
// Relies on: all that the command prints passing through `Output`, with each line given apart.
import type { Writable } from 'node:stream';
import { printable } from '../protocol/words/text.js';

const STYLES = { strong: 1, faint: 2, bad: 31, good: 32, warning: 33, command: 36 } as const;

export interface Styled {
  style: keyof typeof STYLES;
  text: string;
}

/** One line on the screen. A line break within it is shown as `\n`. */
export type Line = string | Styled | Line[];

export type Environment = Readonly<Record<string, string | undefined>>;
export type Stream = Writable & { isTTY?: boolean };

export interface Terminal {
  stdout: Stream;
  stderr: Stream;
  env: Environment;
}

export function styled(style: Styled['style'], text: string): Styled {
  return { style, text };
}

/** For text whose line breaks are its own, such as a contract's source or an error's message. */
export function linesOf(text: string): string[] {
  return text.replaceAll('\t', '    ').split('\n');
}

export function indented(lines: Line[]): Line[] {
  return lines.map((line) => (line === '' ? line : ['  ', line]));
}

export function renderLine(line: Line, inColour = false): string {
  if (typeof line === 'string') return printable(line);
  if (Array.isArray(line)) return line.map((part) => renderLine(part, inColour)).join('');
  return inColour ? `\u001b[${STYLES[line.style]}m${printable(line.text)}\u001b[0m` : printable(line.text);
}

export function writeLines(stream: Stream, env: Environment, lines: Line[]): void {
  const inColour = stream.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
  if (lines.length > 0) stream.write(lines.map((line) => `${renderLine(line, inColour)}\n`).join(''));
}

/** JSON escapes the first 32 controls alone. The rest are escaped too, which changes no value. */
function safeJson(value: unknown, indent: number): string {
  return JSON.stringify(value, null, indent).replace(/[^\n -~]/gu, (character) =>
    printable(character) === character
      ? character
      : character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
}

export class Output {
  private readonly closing = new AbortController();
  private hasReported = false;

  /** Aborts when nobody reads standard output any more, as after `| head`. */
  readonly closed: AbortSignal = this.closing.signal;

  constructor(
    private readonly stdout: Stream,
    private readonly stderr: Stream,
    private readonly env: Environment,
    readonly isJson: boolean,
  ) {
    stdout.on('error', () => this.closing.abort());
    stderr.on('error', () => undefined);
  }

  /** Lines for a person, on standard output. With `--json` they are left out. */
  print(...lines: Line[]): void {
    if (!this.isJson) writeLines(this.stdout, this.env, lines);
  }

  /** Progress, warnings and questions, on standard error, with `--json` too. */
  note(...lines: Line[]): void {
    writeLines(this.stderr, this.env, lines);
  }

  /** The result, in the form that was asked for. Standard output takes one JSON value, so a later one goes to standard error. */
  report({ json, text }: { json: unknown; text: Line[] }): void {
    if (!this.isJson) writeLines(this.stdout, this.env, text);
    else if (this.hasReported) this.stderr.write(`${safeJson(json, 0)}\n`);
    else this.stdout.write(`${safeJson(json, this.stdout.isTTY ? 2 : 0)}\n`);
    this.hasReported = true;
  }

  /** One of a stream of results. As JSON, each takes one line. */
  reportNext({ json, text }: { json: unknown; text: Line[] }): void {
    if (this.isJson) this.stdout.write(`${safeJson(json, 0)}\n`);
    else writeLines(this.stdout, this.env, text);
  }

  async flush(): Promise<void> {
    await Promise.all([this.stdout, this.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  }
}
