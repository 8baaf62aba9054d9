// How long calendar months can last. Comparisons of durations rest on this, so it is a consensus rule.
import { DAY_MS } from '../../protocol/values/duration.js';

/** Of 0 to 11 months in a row. */
const FEWEST_DAYS = [0, 28, 59, 89, 120, 150, 181, 212, 242, 273, 303, 334];
const MOST_DAYS = [0, 31, 62, 92, 123, 153, 184, 215, 245, 276, 306, 337];

/** Bounds that hold from whatever date the months are counted. */
export function lengthOfMonths(months: number): { leastMs: number; mostMs: number } {
  if (months < 0) {
    const { leastMs, mostMs } = lengthOfMonths(-months);
    return { leastMs: -mostMs, mostMs: -leastMs };
  }
  const [years, rest] = [Math.floor(months / 12), months % 12];
  const mostLeapDays = Math.ceil(years / 4);
  return {
    leastMs: (365 * years + (FEWEST_DAYS[rest] ?? 0)) * DAY_MS,
    mostMs: (365 * years + mostLeapDays + (MOST_DAYS[rest] ?? 0)) * DAY_MS,
  };
}
