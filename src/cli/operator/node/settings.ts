// Each setting has one name: `p2p_port` in the file is `--p2p-port` as a flag and STIPULA_P2P_PORT in the environment.
import { isIP } from 'node:net';
import * as z from 'zod';
import { hideLogin, readNodeUrl, splitUrls } from '../../../client/node-url.js';
import { isMultiaddr, placeOf } from '../../../network/addresses.js';
import { quote } from '../../../protocol/errors.js';
import { hashSchema, parseWith } from '../../../protocol/schemas.js';
import { commandError } from '../../error-codes.js';
import type { Environment } from '../../frame/output.js';
import { FILE_FORMAT } from '../versioned-file.js';

const PORT_RULE = 'must be a port, from 0 to 65535';
const port = z.int(PORT_RULE).min(0, PORT_RULE).max(65_535, PORT_RULE);
const yesOrNo = z.boolean('must be true or false');
const oneOf = <const T extends string[]>(...choices: T): z.ZodType<T[number]> =>
  z.enum(choices, `must be one of ${choices.join(', ')}`);
const listOf = (isValid: (text: string) => boolean, what: string): z.ZodType<string[]> =>
  z.array(
    z.string().refine(isValid, { error: ({ input }) => `must be ${what}, not ${quote(hideLogin(String(input)))}` }),
    'must be a list, in [ ]',
  );

const SETTINGS = {
  chain_id: hashSchema,
  host: z
    .string()
    .refine(
      (text) => isIP(text) !== 0 || /^(?!\d+$)[\w.-]+$/.test(text),
      'must be an IP address or a host name, without a port',
    ),
  port,
  listen: listOf((text) => isIP(text) !== 0, 'an IP address, alone or as in 0.0.0.0:7500, or a multiaddr'),
  p2p_port: port,
  announce: listOf(
    (text) => isMultiaddr(text) && !/\/(0\.0\.0\.0|::)\/|\/tcp\/0+(\/|$)/.test(text),
    'a host and port that others can dial, such as node.example.org:7500, or a multiaddr',
  ),
  join: listOf(
    (text) => isMultiaddr(text) || readNodeUrl(text) !== undefined,
    'a URL such as http://192.0.2.1:7400, or a multiaddr such as /ip4/192.0.2.1/tcp/7500',
  ),
  discovery: yesOrNo,
  snapshot: yesOrNo,
  rate_limit: yesOrNo,
  log_level: oneOf('debug', 'info', 'warn', 'error'),
  log_format: oneOf('auto', 'text', 'json'),
};

type Name = keyof typeof SETTINGS;
const NAMES = Object.keys(SETTINGS) as Name[];
const LISTS: Name[] = ['listen', 'announce', 'join'];
const TRUTHS = new Map(Object.entries({ true: true, yes: true, 1: true, false: false, no: false, 0: false }));

const settingsSchema = z.strictObject(SETTINGS).partial();
export type Settings = z.infer<typeof settingsSchema>;

export const settingsFileSchema = z.preprocess(
  (file) => (typeof file === 'object' && file !== null && !Array.isArray(file) ? inFullForm(file) : file),
  settingsSchema.extend({ format: z.literal(FILE_FORMAT).optional() }),
);

const variableOf = (name: string): string => `STIPULA_${name.toUpperCase()}`;
export const SETTING_VARIABLES = [...NAMES, 'dir', 'genesis'].map(variableOf);

/** What flags and the environment say, flags first. It holds no member for a setting that neither names. */
export function givenSettings(flags: Record<string, unknown>, env: Environment): Settings {
  const flagOf = (name: Name): unknown => flags[name.replace(/_(.)/, (_, letter: string) => letter.toUpperCase())];
  return {
    ...readLayer((name) => env[variableOf(name)] || undefined, variableOf),
    ...readLayer(flagOf, (name) => `--${name.replace('_', '-')}`),
  };
}

function readLayer(valueOf: (name: Name) => unknown, labelOf: (name: Name) => string): Settings {
  const named = NAMES.filter((name) => [valueOf(name) ?? []].flat().length > 0);
  const layer = inFullForm(Object.fromEntries(named.map((name) => [name, fromText(name, valueOf(name))])));
  for (const name of named) {
    const problem = SETTINGS[name].safeParse(layer[name]).error?.issues[0];
    if (problem) throw commandError('USAGE', `${labelOf(name)} ${problem.message}.`);
  }
  return parseWith(settingsSchema, layer, 'USAGE', 'A setting');
}

/** An empty text makes an empty list, which is how a saved list is cleared. */
function fromText(name: Name, value: unknown): unknown {
  if (LISTS.includes(name)) return [value].flat().map(String).flatMap(splitUrls);
  if (typeof value !== 'string') return value;
  if (SETTINGS[name] === port) return /^\d+$/.test(value) ? Number(value) : value;
  return SETTINGS[name] === yesOrNo ? (TRUTHS.get(value.toLowerCase()) ?? value) : value;
}

/** Writes out the short forms of addresses, and splits a multiaddr to listen on into its host and `p2p_port`. */
function inFullForm(layer: object): Record<string, unknown> {
  const full: Record<string, unknown> = { ...layer };
  const rewrite = (name: Name, change: (text: string) => string): void => {
    const list = full[name];
    if (Array.isArray(list)) full[name] = list.map((item: unknown) => (typeof item === 'string' ? change(item) : item));
  };
  rewrite('join', (text) => readNodeUrl(text) ?? text);
  rewrite('announce', asMultiaddr);
  rewrite('listen', (text) => {
    const [, host, digits] = /^\/ip[46]\/([^/]+)\/tcp\/(\d+)$/.exec(asMultiaddr(text)) ?? [];
    if (!host) return text;
    if ((full.p2p_port ??= Number(digits)) === Number(digits)) return host;
    throw commandError(
      'USAGE',
      `A node has one port for peers, but ${text} names another than ${Number(full.p2p_port)}.`,
    );
  });
  return full;
}

/** Anything but `host:port` is left as it is. */
function asMultiaddr(text: string): string {
  const [, bracketed, plain, digits] = /^(?:\[(.+)\]|([^/:]+)):(\d+)$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  return host ? placeOf(host, Number(digits)) : text;
}
