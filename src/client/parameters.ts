// What callers may pass. JavaScript has no compiler to tell them, and a misspelt `chainId`, `step` or `address` would
// silently drop the protection that it was meant to give.
import { quote } from '../protocol/errors.js';
import { isHash } from '../protocol/encoding/hash.js';
import type { Client } from './client.js';
import type { ClientOptions } from './connection/connection.js';
import { invalidOption } from './errors.js';

interface Rule {
  /** Completes "It must be". */
  what: string;
  holds: (value: unknown) => boolean;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
/** A `Map` is none: it would be read as empty. */
const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';
const memberOf = (value: unknown, name: string): unknown => (value as Record<string, unknown> | null)?.[name];

const rule = (what: string, holds: Rule['holds']): Rule => ({ what, holds });
const optional = ({ what, holds }: Rule): Rule => rule(what, (value) => value === undefined || holds(value));
const listOf = (what: string, holds: Rule['holds']): Rule =>
  rule(`an array of ${what}`, (value) => Array.isArray(value) && value.every(holds));
const mapOf = (what: string, holds: Rule['holds']): Rule =>
  rule(`a plain object of ${what}`, (value) => isObject(value) && Object.values(value).every(holds));

const isKey = (value: unknown): boolean => isText(value) && isHash(value);
const isSigner = (value: unknown): boolean =>
  isKey(memberOf(value, 'publicKey')) && isFunction(memberOf(value, 'sign'));
const isArgument = (value: unknown): boolean =>
  isText(value) || typeof value === 'boolean' || Number.isSafeInteger(value);
const seals = listOf("seals' ids", isText);
const isPayment = (value: unknown): boolean =>
  isText(value) || (isText(memberOf(value, 'amount')) && seals.holds(memberOf(value, 'seals')));

export const RULES = {
  text: rule('a string', isText),
  id: rule('a string: an id, or a unique prefix of one', isText),
  symbol: rule("an asset's symbol, such as 'EUR'", (value) => isText(value) && /^\w/.test(value)),
  address: rule('an address, such as `addressOf(signer.publicKey)`', isText),
  height: rule("a whole number, or 'latest'", (value) => /^(\d+|latest)$/.test(String(value))),
  publicKey: rule('64 lowercase hex digits, such as `signer.publicKey`', isKey),
  chainId: rule('64 lowercase hex digits, as in the `chain_id` of a status', isKey),
  signer: rule('a signer, such as `await keySigner(secretKey)`', isSigner),
  request: rule('a request with its `message`, such as `await readRequestFile(text)`', (value) =>
    isObject(memberOf(value, 'message')),
  ),
};

const { text, id, symbol, address, signer } = RULES;
const amount = rule("a string, such as '12.50'", isText);
const count = rule('a whole number', Number.isSafeInteger);
const flag = optional(rule('true or false', (value) => typeof value === 'boolean'));
const ms = optional(rule('a number of milliseconds', (value) => typeof value === 'number' && value >= 0));
const signers = listOf('signers, such as `await keySigner(secretKey)`', isSigner);
const values = optional(mapOf("strings and booleans, such as { price: '12.5' }", isArgument));

const avoidSeals = optional(listOf("seals' whole ids", isKey));

const waiting = { timeoutMs: ms };
const progress = { onProgress: optional(rule('a function', isFunction)) };
const message = { expiresInMs: ms, nonce: optional(text) };
const sending = { ...message, ...waiting };
const deployable = {
  source: optional(rule("a contract's text, such as `await readFile(path, 'utf8')`", isText)),
  artifact: optional(rule('the `artifact` that `compile` gives', (value) => isText(memberOf(value, 'bytecode')))),
};
const agreement = {
  contract: id,
  parties: mapOf('addresses by role, such as { Owner: addressOf(signer.publicKey) }', isText),
  arguments: values,
  assets: optional(mapOf("symbols, such as { '*': 'EUR' }", isText)),
  allowUnverified: flag,
};
const callable = {
  instance: id,
  function: text,
  arguments: values,
  payments: optional(mapOf("amounts, such as { money: '12' } or { money: { amount: '12', seals } }", isPayment)),
  seals: optional(seals),
  avoidSeals,
  step: optional(count),
};
const mergeable = { symbol: optional(symbol), seals: optional(seals), avoidSeals };

type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;
type RulesFor<Given> = Record<KeyOfAny<NonNullable<Given>>, Rule>;

/** By method. A released name stays. */
export const PARAMETERS = {
  createClient: {
    nodes: rule("a URL such as 'http://127.0.0.1:7400', or an array of them", (value) => [value].flat().every(isText)),
    chainId: optional(RULES.chainId),
    ...waiting,
    verify: flag,
    heightStore: optional(
      rule('an object with `get` and `set`', (value) =>
        ['get', 'set'].every((name) => isFunction(memberOf(value, name))),
      ),
    ),
  } satisfies RulesFor<ClientOptions>,
  ...({
    deploy: { ...deployable, signer, ...sending },
    agree: { ...agreement, signers, ...sending },
    call: { ...callable, signer, ...sending },
    issue: { symbol, supply: amount, decimals: count, mintable: flag, signer, ...sending },
    mint: { symbol, amount, signer, ...sending },
    merge: { ...mergeable, signer, ...sending },
    govern: { changes: rule('an object, such as { add_members }', isObject), signers, ...sending },
    faucet: { account: address, amount, symbol, ...sending },
    warp: { by: rule("a duration such as '2h', or milliseconds", (by) => isText(by) || count.holds(by)), ...sending },
    prepare: { action: rule('an object with one action, such as { mint }', isObject), ...message },
    prepareDeploy: { ...deployable, deployer: address, ...message },
    prepareAgreement: { ...agreement, ...message },
    prepareCall: { ...callable, caller: address, ...message },
    prepareMerge: { ...mergeable, owner: address, ...message },
    subscribe: {
      address: optional(address),
      instance: optional(id),
      after: optional(text),
      fromHeight: optional(count),
      follow: optional(text),
      signal: optional(rule('an AbortSignal', (value) => isFunction(memberOf(value, 'addEventListener')))),
    },
  } satisfies {
    [Method in keyof Client]?: Client[Method] extends (given: infer Given) => unknown ? RulesFor<Given> : never;
  }),
  submit: waiting,
  wait: waiting,
  exportRecord: progress,
  verifyRecord: progress,
};

/** The error never shows the value, which may be a secret key. */
export function check(name: string, value: unknown, { what, holds }: Rule): void {
  if (holds(value)) return;
  if (value === undefined) throw invalidOption(`${name} is missing. It must be ${what}.`);
  const isPromised = [value].flat().some((each) => isFunction(memberOf(each, 'then')));
  throw invalidOption(`${name} must be ${what}${isPromised ? ', and not a promise. Await it first' : ''}.`);
}

export function checkParameters(method: keyof typeof PARAMETERS, given: unknown = {}): void {
  const rules: Record<string, Rule> = PARAMETERS[method];
  const names = Object.keys(rules).join(', ');
  if (!isObject(given)) throw invalidOption(`${method} takes an object, with the members ${names}.`);
  const unknown = Object.keys(given).find((name) => given[name] !== undefined && !Object.hasOwn(rules, name));
  if (unknown !== undefined) throw invalidOption(`${method} has no parameter ${quote(unknown)}. It takes ${names}.`);
  for (const [name, each] of Object.entries(rules)) check(`In ${method}, ${name}`, given[name], each);
}
