import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { hideLogin, nodeAt, splitUrls } from '../../client/connection/node-url.js';
import { inputError } from '../../system/error-codes.js';
import { parseNodeUrl, parseTimeoutMs } from './option-values.js';
import { styled, type Output, type Styled, type Terminal } from '../../system/output.js';

export const DEFAULT_NODE = 'http://127.0.0.1:7400';
export const DEFAULT_TIMEOUT_SECONDS = 30;

/** What the command takes from its process, so that tests can stand in for it. */
export interface Host extends Terminal {
  stdin: Readable & { isTTY?: boolean };
}

export interface GlobalOptions {
  node?: string[];
  home?: string;
  timeout?: string;
}

export interface Context {
  host: Host;
  output: Output;
  /** In the order in which to try them. They may hold logins, so print them only through `nodeAt` or `hideLogin`. */
  nodes: [string, ...string[]];
  home: string;
  timeoutMs: number;
  /** The options that a suggested command needs in order to reach the same nodes and keys. */
  repeatedOptions: string[];
}

/** An option is judged at once, and a variable only when it is read, since most commands have no use for it. */
export function contextOf(host: Host, output: Output, options: GlobalOptions): Context {
  const { env } = host;
  const nodes = options.node?.length ? nodesIn(options.node) : undefined;
  const timeoutMs = options.timeout === undefined ? undefined : parseTimeoutMs(options.timeout);
  if (options.home === '') throw inputError('USAGE', '--home is empty. Give the folder that holds your keys.');
  return {
    host,
    output,
    get nodes() {
      return nodes ?? nodesIn([env.STIPULA_NODE || DEFAULT_NODE]);
    },
    home: resolve(options.home ?? (env.STIPULA_HOME || join(homedir(), '.stipula'))),
    get timeoutMs() {
      return timeoutMs ?? parseTimeoutMs(env.STIPULA_TIMEOUT || String(DEFAULT_TIMEOUT_SECONDS));
    },
    repeatedOptions: [
      ...(nodes ? ['--node', nodes.map((url) => (nodeAt(url).login ? hideLogin(url) : url)).join(',')] : []),
      ...(options.home === undefined ? [] : ['--home', options.home]),
    ],
  };
}

function nodesIn(lists: string[]): Context['nodes'] {
  const [first = '', ...others] = lists.flatMap(splitUrls);
  return [parseNodeUrl(first), ...others.map(parseNodeUrl)];
}

/** Use this in place of a spread, which would read the variables and so judge them. */
export function changed(context: Context, changes: Partial<Context>): Context {
  return Object.defineProperties({} as Context, {
    ...Object.getOwnPropertyDescriptors(context),
    ...Object.getOwnPropertyDescriptors(changes),
  });
}

function shellWord(word: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A command to paste, started as this one was: under npm, `stipula` need not be on the user's path. */
export function commandLine({ host, repeatedOptions }: Context, ...words: string[]): Styled {
  const program = host.env.npm_command ? ['npx', 'stipula'] : ['stipula'];
  return styled('command', [...program, ...words, ...repeatedOptions].map(shellWord).join(' '));
}

/** For a command that someone else will run, with nodes and keys of their own. */
export function elsewhere(context: Context): Context {
  return changed(context, { repeatedOptions: [] });
}
