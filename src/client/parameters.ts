// What callers may pass. JavaScript has no compiler to tell them, and a misspelt `chainId`, `step` or `address` would
// silently drop the protection that it was meant to give.
import type { ClientOptions } from './connection/connection.js';
import type { Client } from './interface.js';
import { RECORD_OPTIONS } from './proofs/record-progress.js';
import {
  isFunction,
  isKey,
  isObject,
  isSigner,
  isText,
  listOf,
  mapOf,
  memberOf,
  optional,
  rule,
  RULES,
  type Rule,
} from './rules.js';

const isArgument = (value: unknown): boolean =>
  isText(value) || typeof value === 'boolean' || Number.isSafeInteger(value);
const seals = listOf("seals' ids", isText);
const isPayment = (value: unknown): boolean =>
  isText(value) || (isText(memberOf(value, 'amount')) && seals.holds(memberOf(value, 'seals')));

const { text, id, symbol, address, signer } = RULES;
const amount = rule("a string, such as '12.50'", isText);
const count = rule('a whole number', Number.isSafeInteger);
const flag = optional(rule('true or false', (value) => typeof value === 'boolean'));
const ms = optional(rule('a number of milliseconds', (value) => typeof value === 'number' && value >= 0));
const signers = listOf('signers, such as `await keySigner(secretKey)`', isSigner);
const values = optional(mapOf("strings and booleans, such as { price: '12.5' }", isArgument));

const avoidSeals = optional(listOf("seals' whole ids", isKey));

const waiting = { timeoutMs: ms };
const message = { expiresInMs: ms, nonce: optional(text) };
const sending = { ...message, ...waiting };
const deployable = {
  source: optional(rule("a contract's text, such as `await readFile(path, 'utf8')`", isText)),
  file: optional(text),
  artifact: optional(rule('the `artifact` that `compile` gives', (value) => isText(memberOf(value, 'bytecode')))),
};
const agreement = {
  contract: id,
  parties: mapOf('addresses by role, such as { Owner: addressOf(signer.publicKey) }', isText),
  arguments: values,
  assets: optional(mapOf("symbols, such as { '*': 'EUR' }", isText)),
  zone: optional(rule("a time zone's name, such as 'Europe/Rome'", isText)),
  holidays: optional(listOf("dates, such as '2027-12-25'", isText)),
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
      onConnection: optional(rule('a function', isFunction)),
      signal: optional(rule('an AbortSignal', (value) => isFunction(memberOf(value, 'addEventListener')))),
    },
  } satisfies {
    [Method in keyof Client]?: Client[Method] extends (given: infer Given) => unknown ? RulesFor<Given> : never;
  }),
  submit: waiting,
  wait: waiting,
  ...RECORD_OPTIONS,
};
