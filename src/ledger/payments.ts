import { parseAmount, parseDecimal, splitAmount } from '../protocol/values/decimal.js';
import { protocolError } from '../protocol/error-codes.js';
import { quote } from '../protocol/errors.js';
import { sortedEntries } from '../protocol/encoding/order.js';
import type { Actions, Request } from '../protocol/requests/request.js';
import { own } from '../protocol/values/value.js';
import type { Payment } from '../svm/execution.js';
import { describeFunds, type Funds, type Purse } from './purse.js';

export interface TakenPayments {
  payments: Record<string, Payment>;
  parameters: Map<string, Funds>;
  /** What a payment's seals hold beyond all that is taken from them. */
  change: Map<string, Funds>;
}

/** Breaks a call's seals. `proof` is as in `Purse.breakSeals`. */
export function takePayments(
  purse: Purse,
  { caller, payments = {} }: Actions['call'],
  proof: Request | undefined,
): TakenPayments {
  const taken: TakenPayments = { payments: {}, parameters: new Map(), change: new Map() };
  const listed = sortedEntries(payments);
  for (const [name, { seals }] of listed) {
    const funds = purse.breakSeals(caller, seals, proof);
    if (funds) taken.change.set(name, funds);
  }
  for (const [name, { amount, seals, change_of }] of listed) {
    if (change_of !== undefined && (seals.length > 0 || !own(payments, change_of)?.seals.length)) {
      const rule = 'then it lists no seals, and that other payment of the call does';
      throw protocolError(
        'INVALID_REQUEST',
        `The payment ${quote(name)} is from the change of ${quote(change_of)}; ${rule}.`,
      );
    }
    const source = taken.change.get(change_of ?? name);
    const units = source ? parseAmount(amount, source.kind) : parseDecimal(splitAmount(amount).numeral);
    if (source ? units > source.units : units !== 0n) {
      const held = source ? `the seals have ${describeFunds(source)} for it` : 'it lists no seals';
      throw protocolError('INSUFFICIENT_FUNDS', `The payment ${quote(name)} is ${quote(amount)}, but ${held}.`);
    }
    taken.payments[name] = { symbol: source?.kind.symbol, units };
    if (!source) continue;
    source.units -= units;
    taken.parameters.set(name, { kind: source.kind, units });
  }
  return taken;
}
