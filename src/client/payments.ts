// Turns the amounts of a call into payments with seals.
import type { AccountView, InstanceView } from '../shapes/views.js';
import { formatAmount, parseAmount } from '../protocol/values/decimal.js';
import { protocolError } from '../protocol/error-codes.js';
import { quote, StipulaError } from '../protocol/errors.js';
import { isHash, type Hash } from '../protocol/encoding/hash.js';
import { LIMITS } from '../protocol/limits.js';
import { pickSeals, planPayments, totalUnits, type Payments, type WantedAmount } from '../protocol/requests/seals.js';
import { printable } from '../protocol/words/text.js';
import { own, type Argument, type AssetKind } from '../protocol/values/value.js';
import { clientError } from './error-codes.js';

/** An amount such as `12.50`, for which seals are picked, or an amount with the seals to take it from. */
export type PaymentInput = string | { amount: string; seals: readonly string[] };

export interface CallInputs {
  function: string;
  /** A name that is an asset parameter counts as a payment. */
  arguments?: Readonly<Record<string, Argument>>;
  payments?: Readonly<Record<string, PaymentInput>>;
  /** The seals to pay from, by id or unique prefix. They are shared out over the payments that list none. */
  seals?: readonly string[];
  /** Whole ids of seals that other requests will spend. They are picked only if the rest do not cover a payment. */
  avoidSeals?: readonly Hash[];
}

export interface WantedPayment extends WantedAmount {
  amount: string;
  /** Undefined where they are to be picked. */
  seals: readonly string[] | undefined;
}

export function splitInputs(
  instance: InstanceView,
  inputs: CallInputs,
): { values: Record<string, Argument>; wanted: WantedPayment[] } {
  const values = new Map<string, Argument>();
  const payments = new Map(Object.entries(inputs.payments ?? {}));
  for (const [name, value] of Object.entries(inputs.arguments ?? {})) {
    if (!kindOfParameter(instance, inputs.function, name, '')) values.set(name, value);
    else if (payments.has(name)) throw clientError('INVALID_OPTION', `${quote(name)} is given twice.`);
    else payments.set(name, String(value));
  }
  const wanted = [...payments].map(([name, payment]): WantedPayment => {
    const { amount, seals } = typeof payment === 'object' ? payment : { amount: payment, seals: undefined };
    const kind = kindOfParameter(instance, inputs.function, name, amount);
    if (kind) return { name, amount, kind, units: parseAmount(amount, kind), seals };
    const cause = `${quote(inputs.function)} has no asset parameter ${quote(name)}.`;
    throw new StipulaError('UNKNOWN_ARGUMENT', `${cause} ${whatMayBeCalled(instance)}`);
  });
  if (inputs.seals?.length && wanted.every(({ seals }) => seals)) {
    throw clientError('INVALID_OPTION', 'Seals are given, but no amount to pay from them.');
  }
  return { values: Object.fromEntries(values), wanted };
}

function whatMayBeCalled({ next, state }: InstanceView): string {
  const calls = next.map((clause) => `${clause.function}[${clause.payments.map(({ name }) => name).join(', ')}]`);
  return printable(`In @${state}, ${[...new Set(calls)].join(' or ') || 'nothing'} may be called.`);
}

/** Functions may share a name and differ in their parameters, so those that are open now decide. */
function kindOfParameter(instance: InstanceView, called: string, name: string, amount: string): AssetKind | undefined {
  const open = instance.next.filter((clause) => clause.function === called);
  const symbols = open.flatMap(({ payments }) =>
    payments.filter((each) => each.name === name).map(({ asset }) => asset),
  );
  const symbol = symbols.find((each) => amount.includes(each)) ?? symbols[0];
  if (symbol !== undefined) return Object.values(instance.asset_kinds).find((kind) => kind.symbol === symbol);
  const isValue = open.some(({ parameters }) => parameters.some((parameter) => parameter.name === name));
  return isValue ? undefined : own(instance.asset_kinds, `${called}.${name}`);
}

/** A whole id is taken as it is, even if it is spent: that is for the ledger to say. */
export function resolveSeals({ address, seals }: AccountView, given: readonly string[]): Hash[] {
  return given.map((text) => {
    const prefix = text.toLowerCase();
    if (isHash(prefix)) return prefix;
    const [seal, another] = seals.filter(({ id }) => id.startsWith(prefix));
    if (seal && !another) return seal.id;
    throw clientError(
      'UNKNOWN_SEAL',
      `${seal ? 'More than one' : 'No'} seal of ${address} starts with ${quote(text)}.`,
    );
  });
}

/** The amount is there, in more seals than one request may spend. */
export class ScatteredFunds extends StipulaError {
  constructor(
    readonly symbol: string,
    /** The seals that the merge can leave alone. */
    readonly spared: readonly Hash[],
  ) {
    super('TOO_MANY_SEALS', `The payment takes over ${LIMITS.sealsPerSpend} seals of ${symbol}. Merge them first.`);
  }
}

/** Throws `ScatteredFunds`, or INSUFFICIENT_FUNDS. */
export function pickPayments(
  account: AccountView,
  wanted: readonly WantedPayment[],
  isFree: (seal: Hash) => boolean,
  avoidSeals: readonly Hash[] = [],
): Payments {
  const avoided = new Set(avoidSeals);
  const named = new Set(wanted.flatMap(({ seals = [] }) => resolveSeals(account, seals)));
  return paymentsFor(account, wanted, (kind, units) => {
    const balance = parseAmount(own(account.balances, kind.symbol) ?? '0', kind);
    // They come largest first.
    const listed = account.seals
      .filter(({ asset }) => asset === kind.symbol)
      .map(({ id, asset, amount }) => ({ id, asset, units: parseAmount(amount, kind) }));
    if (balance < units) {
      const [needed, held] = [units, balance].map((each) => `${formatAmount(each, kind.decimals)} ${kind.symbol}`);
      throw protocolError('INSUFFICIENT_FUNDS', `It takes ${needed}, but the balance is ${held}. Nothing was paid.`);
    }
    const canAvoid = balance - totalUnits(listed.filter(({ id }) => avoided.has(id) || named.has(id))) >= units;
    const usable = canAvoid ? listed.filter(({ id }) => !avoided.has(id)) : listed;
    if (totalUnits(usable.slice(0, LIMITS.sealsPerSpend)) < units) {
      throw new ScatteredFunds(kind.symbol, canAvoid ? avoidSeals : []);
    }
    return pickSeals(
      usable.filter(({ id }) => isFree(id) && !named.has(id)),
      kind,
      units,
    ).map(({ id }) => id);
  });
}

/** Each payment gets the given seals of its asset. The first also gets those that suit none, for the ledger to refuse. */
export function shareSeals(account: AccountView, wanted: readonly WantedPayment[], given: readonly string[]): Payments {
  const assetOf = new Map(account.seals.map(({ id, asset }) => [id, asset]));
  const symbols = wanted.filter(({ seals, units }) => !seals && units > 0n).map(({ kind }) => kind.symbol);
  const destination = (id: Hash): string | undefined =>
    symbols.find((symbol) => symbol === assetOf.get(id)) ?? symbols[0];
  const ids = resolveSeals(account, given);
  return paymentsFor(account, wanted, ({ symbol }) => ids.filter((id) => destination(id) === symbol));
}

/** Amounts stay as they were written, so that a symbol in one is signed, and is checked by the ledger. */
function paymentsFor(
  account: AccountView,
  wanted: readonly WantedPayment[],
  sealsFor: (kind: AssetKind, units: bigint) => Hash[],
): Payments {
  const planned = planPayments(
    wanted.filter(({ seals }) => !seals),
    sealsFor,
  );
  return Object.fromEntries(
    wanted.map(({ name, amount, seals = [] }) => [
      name,
      { seals: resolveSeals(account, seals), ...own(planned, name), amount },
    ]),
  );
}
