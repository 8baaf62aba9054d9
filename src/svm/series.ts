// A recurring deadline: which series are allowed, and how many occurrences they have. These are consensus rules.
import { LIMITS } from '../protocol/limits.js';
import { type Decimal, DECIMAL_ONE, formatDecimal } from '../protocol/values/decimal.js';
import {
  calendarDays,
  DAY_MS,
  type Duration,
  formatDuration,
  MINUTE_MS,
  withDays,
} from '../protocol/values/duration.js';
import { occurrenceMs } from '../protocol/values/time.js';
import type { Zone } from '../protocol/values/zone.js';
import { trap } from './error-codes.js';
import { CALENDAR_STEPS } from './values/time-arithmetic.js';

const MOST_OCCURRENCES = 10_000;
/** For one `countUpTo`, which looks at up to fourteen occurrences. */
export const STEPS_TO_COUNT = 14 * CALENDAR_STEPS;

const SHORTEST_MONTH_MS = 28 * DAY_MS;

export interface Recurrence {
  firstMs: number;
  period: Duration;
}

/** No part of what it gives is negative, so that no occurrence comes before an earlier one. */
export function checkedPeriod(period: Duration): Duration {
  const { months, ms } = period;
  if (months > 0 && ms < 0)
    trap(
      'INVALID_SERIES',
      `The period of a series cannot take days off its months, as ${formatDuration(period)} does.`,
    );
  if (months < 0 || (months === 0 && ms < MINUTE_MS)) {
    trap('INVALID_SERIES', `The period of a series is a minute or more, not ${formatDuration(period)}.`);
  }
  const days = calendarDays(period);
  return withDays(period, days < 0 || days * DAY_MS > ms ? 0 : days);
}

export function checkedCount(count: Decimal): number {
  if (count >= 0n && count % DECIMAL_ONE === 0n && count / DECIMAL_ONE <= MOST_OCCURRENCES)
    return Number(count / DECIMAL_ONE);
  const given = formatDecimal(count);
  return trap('INVALID_SERIES', `A series has a whole number of occurrences, up to ${MOST_OCCURRENCES}, not ${given}.`);
}

/** How many of the first `most` occurrences are due at `untilMs` or before. */
export function countUpTo({ firstMs, period }: Recurrence, untilMs: number, most: number, zone?: Zone): number {
  // This keeps the search to dates that exist. A zone's offsets differ by under two days.
  const leastMs = period.months * SHORTEST_MONTH_MS + period.ms;
  let [low, high] = [0, Math.min(most, Math.max(0, Math.floor((untilMs - firstMs + 2 * DAY_MS) / leastMs) + 1))];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (occurrenceMs(firstMs, period, middle, zone) <= untilMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The count of a series that ends at an instant. */
export function countUntil(recurrence: Recurrence, untilMs: number, zone?: Zone): number {
  const count = countUpTo(recurrence, untilMs, MOST_OCCURRENCES + 1, zone);
  if (count <= MOST_OCCURRENCES) return count;
  return trap(
    'INVALID_SERIES',
    `A series has up to ${MOST_OCCURRENCES} occurrences, and this has more before its end.`,
  );
}

/** Checked when it is scheduled, so that a series can always go on. */
export function checkLastOccurrence(recurrence: Recurrence, count: number, zone?: Zone): void {
  if (countUpTo(recurrence, LIMITS.timeMs, count, zone) === count) return;
  trap('OVERFLOW', 'The series would go on past the year 9999.');
}
