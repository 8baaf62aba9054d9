import { formatAmount } from '../values/decimal.js';
import { protocolError } from '../error-codes.js';
import { domainHash, type Hash } from '../encoding/hash.js';
import { LIMITS } from '../limits.js';
import { compare } from '../encoding/order.js';
import type { Actions } from './request.js';
import type { AssetKind } from '../values/value.js';

export interface Seal {
  id: Hash;
  /** The asset's symbol. */
  asset: string;
  units: bigint;
}

/** `origin` is a request id, `<instance id>/<step>` for an obligation, or `<chain id>/<symbol>` for genesis. */
export function sealId(origin: string, index: number): Hash {
  return domainHash('seal', `${origin}/${index}`);
}

export function totalUnits(seals: readonly { units: bigint }[]): bigint {
  return seals.reduce((sum, { units }) => sum + units, 0n);
}

/** The smallest seal that covers the amount, which keeps the others free; failing that, the largest ones. */
export function pickSeals(seals: readonly Seal[], kind: AssetKind, units: bigint): Seal[] {
  if (units === 0n) return [];
  const ascending = seals
    .filter(({ asset }) => asset === kind.symbol)
    .sort((a, b) => compare(a.units, b.units) || compare(a.id, b.id));
  const single = ascending.find((seal) => seal.units >= units);
  if (single) return [single];

  const show = (amount: bigint): string => `${formatAmount(amount, kind.decimals)} ${kind.symbol}`;
  const balance = totalUnits(ascending);
  if (balance < units) {
    throw protocolError('INSUFFICIENT_FUNDS', `The payment is ${show(units)}, but the balance is ${show(balance)}.`);
  }
  let covered = 0n;
  const largest = ascending.reverse();
  const count = largest.findIndex((seal) => (covered += seal.units) >= units) + 1;
  if (count > LIMITS.sealsPerSpend) {
    const limit = LIMITS.sealsPerSpend;
    throw protocolError('TOO_MANY_SEALS', `${show(units)} takes ${count} seals, over ${limit}. Merge them first.`);
  }
  return largest.slice(0, count);
}

export type Payments = NonNullable<Actions['call']['payments']>;

export interface WantedAmount {
  /** The asset parameter. */
  name: string;
  kind: AssetKind;
  units: bigint;
}

/** The first payment in an asset takes seals for all in that asset, and the others come out of its change. */
export function planPayments(
  wanted: readonly WantedAmount[],
  sealsFor: (kind: AssetKind, units: bigint) => Hash[],
): Payments {
  return Object.fromEntries(
    wanted.map(({ name, kind, units }) => {
      const amount = formatAmount(units, kind.decimals);
      if (units === 0n) return [name, { amount, seals: [] }];
      const alike = wanted.filter((other) => other.kind.symbol === kind.symbol && other.units > 0n);
      const first = alike[0]?.name;
      return [
        name,
        first === name ? { amount, seals: sealsFor(kind, totalUnits(alike)) } : { amount, seals: [], change_of: first },
      ];
    }),
  );
}
