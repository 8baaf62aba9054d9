// Each setting has one name: `p2p_port` in the file is `--p2p-port` as a flag and STIPULA_P2P_PORT in the environment.
import { isIP } from 'node:net';
import * as z from 'zod';
import { readAllowedHost, readAllowedOrigin } from '../api/allowed-sites.js';
import { hideLogin, readNodeUrl, splitUrls } from '../client/connection/node-url.js';
import { isMultiaddr, placeOf } from '../network/addresses.js';
import { quote } from '../protocol/errors.js';
import { hashSchema, parseWith } from '../protocol/encoding/schemas.js';
import { inputError } from '../system/error-codes.js';
import type { Environment } from '../system/output.js';
import { FILE_FORMAT } from './versioned-file.js';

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
  allow_origin: listOf(
    (text) => readAllowedOrigin(text) !== undefined,
    "a site's scheme and host, such as https://app.example.org, or self or *",
  ),
  allow_host: listOf(
    (text) => readAllowedHost(text) !== undefined,
    'a whole host name, such as node.example.org, or self or *',
  ),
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
const LISTS: Name[] = ['allow_origin', 'allow_host', 'listen', 'announce', 'join'];
const TRUTHS = new Map(Object.entries({ true: true, yes: true, 1: true, false: false, no: false, 0: false }));

const settingsSchema = z.strictObject(SETTINGS).partial();
export type Settings = z.infer<typeof settingsSchema>;

/** For a file under the settings that are `given`. What they outrank is not judged. */
export function settingsFileSchema(given: Settings): z.ZodType<Settings & { format?: number }> {
  // Sound peers are kept even so: a node falls back on them when the given ones do not answer.
  const counts = ([name, value]: [string, unknown]): boolean =>
    !Object.hasOwn(given, name) || (name === 'join' && SETTINGS.join.safeParse(value).success);
  return z.preprocess(
    (file) =>
      typeof file === 'object' && file !== null && !Array.isArray(file)
        ? inFullForm(Object.fromEntries(Object.entries(file).filter(counts)), given)
        : file,
    settingsSchema.extend({ format: z.literal(FILE_FORMAT).optional() }),
  );
}

/** Release 1 refuses a file with a name that it does not know, so those are left out where they say nothing. */
export function inSavedForm({ allow_origin, allow_host, ...settings }: Settings): Settings {
  return { ...settings, ...(allow_origin?.length && { allow_origin }), ...(allow_host?.length && { allow_host }) };
}

const variableOf = (name: Name): string => `STIPULA_${name.toUpperCase()}`;
const optionOf = (name: Name): string => name.replace(/_(.)/, (_, letter: string) => letter.toUpperCase());
const flagOf = (name: Name): string => `--${name.replace('_', '-')}`;

/**
 * What flags and the environment say, flags first. It holds no member for a setting that neither names. A variable is
 * judged only if no flag outranks it and it is among the `wanted`.
 */
export function givenSettings(flags: Record<string, unknown>, env: Environment, wanted = NAMES): Settings {
  const flagged = readLayer(wanted, (name) => flags[optionOf(name)], flagOf, {});
  const open = wanted.filter((name) => !(name in flagged) && !isServiceLink(name, env));
  return { ...readLayer(open, (name) => env[variableOf(name)] || undefined, variableOf, flagged), ...flagged };
}

/** From a program, which names them in camel case. An empty list clears a saved one. */
export function settingsFromOptions(options: Record<string, unknown>): Settings {
  const known = NAMES.map(optionOf);
  const unknown = Object.keys(options).find((name) => options[name] !== undefined && !known.includes(name));
  if (unknown !== undefined) {
    throw inputError('USAGE', `A node has no setting ${quote(unknown)}. It takes dir, genesis, ${known.join(', ')}.`);
  }
  const valueOf = (name: Name): unknown => options[optionOf(name)];
  return readLayer(NAMES, (name) => (String(valueOf(name)) === '' ? '' : valueOf(name)), optionOf, {});
}

/** Kubernetes and Docker's links tell each container where a service called `stipula` is, in STIPULA_PORT. */
function isServiceLink(name: Name, env: Environment): boolean {
  return SETTINGS[name] === port && /^(tcp|udp|sctp):\/\/\S+:\d+$/.test(env[variableOf(name)] ?? '');
}

/** A warning for each variable that would have counted, had it been meant for this node. */
export function ignoredVariables(given: Settings, env: Environment): string[] {
  return NAMES.filter((name) => !(name in given) && isServiceLink(name, env)).map(
    (name) =>
      `${variableOf(name)} is ignored: it holds no port but the address of a service, as Kubernetes and Docker set ` +
      `it. To choose the port, give ${flagOf(name)}`,
  );
}

function readLayer(
  names: Name[],
  valueOf: (name: Name) => unknown,
  labelOf: (name: Name) => string,
  above: Settings,
): Settings {
  const named = names.filter((name) => [valueOf(name) ?? []].flat().length > 0);
  const layer = inFullForm(Object.fromEntries(named.map((name) => [name, fromText(name, valueOf(name))])), above);
  for (const name of named) {
    const problem = SETTINGS[name].safeParse(layer[name]).error?.issues[0];
    if (problem) throw inputError('USAGE', `${labelOf(name)} ${problem.message}.`);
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

/**
 * Writes out the short forms of addresses, and splits a multiaddr to listen on into its host and `p2p_port`, unless a
 * layer `above` has chosen that port.
 */
function inFullForm(layer: object, above: Settings): Record<string, unknown> {
  const full: Record<string, unknown> = { ...layer };
  const rewrite = (name: Name, change: (text: string) => string): void => {
    const list = full[name];
    if (Array.isArray(list)) full[name] = list.map((item: unknown) => (typeof item === 'string' ? change(item) : item));
  };
  rewrite('join', (text) => readNodeUrl(text) ?? text);
  rewrite('allow_origin', (text) => readAllowedOrigin(text) ?? text);
  rewrite('allow_host', (text) => readAllowedHost(text) ?? text);
  rewrite('announce', asMultiaddr);
  rewrite('listen', (text) => {
    const [, host, digits] = /^\/ip[46]\/([^/]+)\/tcp\/(\d+)$/.exec(asMultiaddr(text)) ?? [];
    if (!host) return text;
    if ('p2p_port' in above || (full.p2p_port ??= Number(digits)) === Number(digits)) return host;
    throw inputError(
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
