// Checks of what a caller passes, each with the words for its error.
import { isHash } from '../protocol/encoding/hash.js';
import { quote } from '../protocol/errors.js';
import { invalidOption } from './errors.js';

export interface Rule {
  /** Completes "It must be". */
  what: string;
  holds: (value: unknown) => boolean;
}

export const isText = (value: unknown): value is string => typeof value === 'string';
export const isFunction = (value: unknown): boolean => typeof value === 'function';
/** A `Map` is none: it would be read as empty. */
export const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';
export const memberOf = (value: unknown, name: string): unknown => (value as Record<string, unknown> | null)?.[name];

export const rule = (what: string, holds: Rule['holds']): Rule => ({ what, holds });
export const optional = ({ what, holds }: Rule): Rule => rule(what, (value) => value === undefined || holds(value));
export const listOf = (what: string, holds: Rule['holds']): Rule =>
  rule(`an array of ${what}`, (value) => Array.isArray(value) && value.every(holds));
export const mapOf = (what: string, holds: Rule['holds']): Rule =>
  rule(`a plain object of ${what}`, (value) => isObject(value) && Object.values(value).every(holds));

export const isKey = (value: unknown): boolean => isText(value) && isHash(value);
export const isSigner = (value: unknown): boolean =>
  isKey(memberOf(value, 'publicKey')) && isFunction(memberOf(value, 'sign'));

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

/** The error never shows the value, which may be a secret key. */
export function check(name: string, value: unknown, { what, holds }: Rule): void {
  if (holds(value)) return;
  if (value === undefined) throw invalidOption(`${name} is missing. It must be ${what}.`);
  const isPromised = [value].flat().some((each) => isFunction(memberOf(each, 'then')));
  throw invalidOption(`${name} must be ${what}${isPromised ? ', and not a promise. Await it first' : ''}.`);
}

export function checkParameters(method: string, rules: Record<string, Rule>, given: unknown = {}): void {
  const names = Object.keys(rules).join(', ');
  if (!isObject(given)) throw invalidOption(`${method} takes an object, with the members ${names}.`);
  const unknown = Object.keys(given).find((name) => given[name] !== undefined && !Object.hasOwn(rules, name));
  if (unknown !== undefined) throw invalidOption(`${method} has no parameter ${quote(unknown)}. It takes ${names}.`);
  for (const [name, each] of Object.entries(rules)) check(`In ${method}, ${name}`, given[name], each);
}
