import { DAY_MS } from '../../protocol/duration.js';
import { addDuration, parseInstant } from '../../protocol/time.js';

/** Twelve years with leap years and with 2100, which is none, hold every run of up to four years that can occur. */
const SAMPLE = { startMs: parseInstant('2092-01-01'), months: 144, exactUpTo: 48 };
const MONTHS_PER_CENTURY = 1200;

/** How short and how long a number of calendar months can be, in milliseconds. */
export function lengthOfMonths(months: number): { leastMs: number; mostMs: number } {
  const lengths = Array.from({ length: SAMPLE.months }, (_, offset) => {
    const startMs = addDuration(SAMPLE.startMs, { months: offset, ms: 0 });
    return addDuration(startMs, { months, ms: 0 }) - startMs;
  });
  const count = Math.abs(months);
  const marginMs = count <= SAMPLE.exactUpTo ? 0 : Math.ceil(count / MONTHS_PER_CENTURY) * DAY_MS;
  return { leastMs: Math.min(...lengths) - marginMs, mostMs: Math.max(...lengths) + marginMs };
}
