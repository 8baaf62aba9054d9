import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../protocol/values/duration.js';

/** What a bare number can stand for where a duration is needed. */
export const TIME_UNITS = {
  seconds: { letter: 's', ms: SECOND_MS },
  minutes: { letter: 'm', ms: MINUTE_MS },
  hours: { letter: 'h', ms: HOUR_MS },
  days: { letter: 'D', ms: DAY_MS },
} as const;

export type TimeUnit = keyof typeof TIME_UNITS;

export const TIME_UNIT_NAMES = Object.keys(TIME_UNITS) as TimeUnit[];

/** Reads `days`, `day`, `D` or `1D`. `M` is months, and so none of them. */
export function parseTimeUnit(text: string): TimeUnit | undefined {
  const word = text.trim().replace(/^1 ?/, '');
  if (word === '' || word === 'M') return undefined;
  return TIME_UNIT_NAMES.find((name) => name.startsWith(word.toLowerCase()));
}
