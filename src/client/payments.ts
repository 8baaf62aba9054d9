// Turns the amounts of a call into payments with seals.
import type { AccountView, InstanceView } from '../ledger/views/types.js';
import { formatAmount, parseAmount } from '../protocol/decimal.js';
import { protocolError } from '../protocol/error-codes.js';
import { quote, StipulaError } from '../protocol/errors.js';
import { isHash, type Hash } from '../protocol/hash.js';
import { pickSeals, totalUnits, type Seal } from '../protocol/seals.js';
import { own, type Argument, type AssetKind } from '../protocol/value.js';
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
}

export interface WantedPayment {
  name: string;
  amount: string;
  kind: AssetKind;
  units: bigint;
  /** Undefined where they are to be picked. */
  seals: readonly string[] | undefined;
}

export type Payments = Record<string, { amount: string; seals: Hash[] }>;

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
    const { amount, seals } = typeof payment === 'object' ? payment : { amount: `${payment}`, seals: undefined };
    const kind = kindOfParameter(instance, inputs.function, name, amount);
    if (kind) return { name, amount, kind, units: parseAmount(amount, kind), seals };
    throw new StipulaError('UNKNOWN_ARGUMENT', `${quote(inputs.function)} has no asset parameter ${quote(name)}.`);
  });
  if (inputs.seals?.length && wanted.every(({ seals }) => seals)) {
    throw clientError('INVALID_OPTION', 'Seals are given, but no amount to pay from them.');
  }
  return { values: Object.fromEntries(values), wanted };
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

/** Throws TOO_MANY_SEALS where merging would help, and INSUFFICIENT_FUNDS. */
export function pickPayments(
  account: AccountView,
  wanted: readonly WantedPayment[],
  isFree: (seal: Hash) => boolean,
): Payments {
  const taken = new Set(wanted.flatMap(({ seals = [] }) => resolveSeals(account, seals)));
  const pick = (payment: WantedPayment): Hash[] => {
    const listed = sealsOfKind(account, payment.kind);
    const free = listed.filter(({ id }) => isFree(id) && !taken.has(id));
    if (totalUnits(free) < payment.units) refuseShortfall(account, payment, listed);
    const picked = pickSeals(free, payment.kind, payment.units).map(({ id }) => id);
    for (const id of picked) taken.add(id);
    return picked;
  };
  const largestFirst = wanted.toSorted((a, b) => Number(b.units - a.units));
  return Object.fromEntries(
    largestFirst.map((payment) => {
      const { name, amount, seals } = payment;
      return [name, { amount, seals: seals ? resolveSeals(account, seals) : pick(payment) }];
    }),
  );
}

/** Each payment takes seals of its asset until it is covered. The rest go to the last payment that they suit. */
export function shareSeals(account: AccountView, wanted: readonly WantedPayment[], given: readonly string[]): Payments {
  const unshared = resolveSeals(account, given);
  const shares = wanted.map((payment) => ({ payment, seals: resolveSeals(account, payment.seals ?? []), units: 0n }));
  const open = shares.filter(({ payment }) => !payment.seals);
  for (const id of unshared) {
    const seal = account.seals.find((each) => each.id === id);
    const suited = open.filter(({ payment }) => payment.kind.symbol === seal?.asset);
    const share = suited.find(({ payment, units }) => units < payment.units) ?? suited.at(-1) ?? open[0];
    share?.seals.push(id);
    if (seal && share && suited.length > 0) share.units += parseAmount(seal.amount, share.payment.kind);
  }
  return Object.fromEntries(shares.map(({ payment: { name, amount }, seals }) => [name, { amount, seals }]));
}

function sealsOfKind({ seals }: AccountView, kind: AssetKind): Seal[] {
  return seals
    .filter(({ asset }) => asset === kind.symbol)
    .map(({ id, asset, amount }) => ({ id, asset, units: parseAmount(amount, kind) }));
}

function refuseShortfall(account: AccountView, { name, kind, units }: WantedPayment, listed: Seal[]): never {
  const balance = parseAmount(own(account.balances, kind.symbol) ?? '0', kind);
  if (balance < units) {
    const [needed, held] = [units, balance].map((each) => `${formatAmount(each, kind.decimals)} ${kind.symbol}`);
    throw protocolError(
      'INSUFFICIENT_FUNDS',
      `The payment is ${needed}, but the balance is ${held}. Nothing was paid.`,
    );
  }
  if (totalUnits(listed) < balance) {
    throw protocolError('TOO_MANY_SEALS', `The ${kind.symbol} is spread over very many seals. Merge them first.`);
  }
  throw protocolError(
    'INSUFFICIENT_FUNDS',
    `Each payment needs seals of its own, and the others leave too little ${kind.symbol} for ${quote(name)}.`,
  );
}
