// The part of a year that lies between two days, by the conventions of ISDA's 2006 Definitions, section 4.16.
import { dateOfDay, firstDayOfYear } from '../../protocol/values/dates.js';
import { type Decimal, divideDecimals } from '../../protocol/values/decimal.js';

/** Each convention puts a day on a scale with `perYear` whole marks to the year, so there is one division, at the end. */
interface DayCount {
  perYear: number;
  mark(days: number): number;
}

const DAY_COUNTS = {
  'A/360': { perYear: 360, mark: (days) => days },
  'A/365': { perYear: 365, mark: (days) => days },
  '30E/360': {
    perYear: 360,
    mark(days) {
      const { year, month, day } = dateOfDay(days);
      return year * 360 + month * 30 + Math.min(day, 30);
    },
  },
  'A/A': {
    perYear: 365 * 366,
    mark(days) {
      const { year } = dateOfDay(days);
      const first = firstDayOfYear(year);
      return year * 365 * 366 + (days - first) * (firstDayOfYear(year + 1) - first === 365 ? 366 : 365);
    },
  },
} satisfies Record<string, DayCount>;

export type Convention = keyof typeof DAY_COUNTS;
export const CONVENTIONS = Object.keys(DAY_COUNTS) as Convention[];

/** Cut toward zero, and negative if `to` comes first. */
export function yearFraction(from: number, to: number, convention: Convention): Decimal {
  const count: DayCount = DAY_COUNTS[convention];
  return divideDecimals(BigInt(count.mark(to) - count.mark(from)), BigInt(count.perYear));
}
