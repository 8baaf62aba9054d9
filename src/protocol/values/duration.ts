// Lengths of time. How they are read from text is a consensus rule.
import { DECIMAL_ONE, parseDecimal } from './decimal.js';
import { quote, StipulaError } from '../errors.js';
import { tidyTyped } from './typed-text.js';

/** Calendar months, whose length depends on when they start, and milliseconds. Both are whole. */
export interface Duration {
  months: number;
  ms: number;
  /** How many calendar days are among `ms`, at 24 hours each, if not as many as fit. `48h` has none. */
  days?: number;
}

type Part = 'months' | 'ms';

export const SECOND_MS = 1_000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
export const NAMED_UNITS = [
  ['day', DAY_MS],
  ['hour', HOUR_MS],
  ['minute', MINUTE_MS],
  ['second', SECOND_MS],
] as const;
const MAX_YEARS = 10_000;
export const MAX_DAYS = MAX_YEARS * 366;

interface Unit {
  part: Part;
  size: number;
  /** The first is the canonical one. */
  names: string[];
}

const CANONICAL_UNITS: readonly Unit[] = [
  { part: 'months', size: 12, names: ['Y', 'y', 'yr', 'yrs', 'year', 'years'] },
  { part: 'months', size: 1, names: ['M', 'mo', 'month', 'months'] },
  { part: 'ms', size: DAY_MS, names: ['D', 'd', 'day', 'days'] },
  { part: 'ms', size: HOUR_MS, names: ['h', 'hr', 'hrs', 'hour', 'hours'] },
  { part: 'ms', size: MINUTE_MS, names: ['m', 'min', 'mins', 'minute', 'minutes'] },
  { part: 'ms', size: SECOND_MS, names: ['s', 'sec', 'secs', 'second', 'seconds'] },
  { part: 'ms', size: 1, names: ['ms', 'millisecond', 'milliseconds'] },
];
const WEEK: Unit = { part: 'ms', size: 7 * DAY_MS, names: ['w', 'week', 'weeks'] };
const UNITS = new Map([...CANONICAL_UNITS, WEEK].flatMap((unit) => unit.names.map((name) => [name, unit] as const)));
const TERM = /([+-]?) ?(\d{1,20}(?:\.\d{1,18})?|\.\d{1,18}) ?([A-Za-z]+)(?:,? and |, | )?/y;

/** Where clocks are moved, a calendar day is not always 24 hours. */
export function calendarDays({ ms, days }: Duration): number {
  return days ?? (ms - (ms % DAY_MS)) / DAY_MS;
}

/** The duration with that many of its days on the calendar, in the one form that says so. */
export function withDays({ months, ms }: Duration, days: number): Duration {
  return days === calendarDays({ months, ms }) ? { months, ms } : { months, ms, days };
}

export function isDurationInRange({ months, ms }: Duration): boolean {
  return Math.abs(months) <= MAX_YEARS * 12 && Math.abs(ms) <= MAX_DAYS * DAY_MS;
}

function refuse(text: string, cause: string): never {
  throw new StipulaError('INVALID_DURATION', `${quote(text)} ${cause}.`);
}

function whyNoDuration(text: string): string {
  if (/^[+-]?[\d.]+$/.test(text)) return 'has no unit. Add one, as in 90s, 30m, 2h, 30 days, 3M or 1Y';
  if (/\d,\d/.test(text)) return 'is ambiguous: a comma can mark thousands or decimals. Write 1500 days or 1.5 days';
  return 'is not a duration. Write it as in 90s, 1h30m, 30 days, 3M or 1Y';
}

/**
 * Reads `1h30m`, `1.5 hours`, `30 days`, `3M` or `1Y`, or throws INVALID_DURATION with the cause. A sign holds until
 * the next one, so `-1h30m` is minus ninety minutes.
 */
export function parseDuration(text: string): Duration {
  const tidy = tidyTyped(text);
  const total = { months: 0n, ms: 0n, days: 0n };
  let negative = false;
  TERM.lastIndex = 0;
  do {
    const [, sign, count = '', name = ''] = TERM.exec(tidy) ?? refuse(text, whyNoDuration(tidy));
    const unit = UNITS.get(name) ?? UNITS.get(name.toLowerCase()) ?? refuse(text, whyNoDuration(tidy));
    const scaled = parseDecimal(count) * BigInt(unit.size);
    if (scaled % DECIMAL_ONE !== 0n) {
      refuse(text, unit.part === 'ms' ? 'is finer than a millisecond' : 'has a fraction of a month. Give it in days');
    }
    if (sign) negative = sign === '-';
    const term = (negative ? -scaled : scaled) / DECIMAL_ONE;
    total[unit.part] += term;
    if (unit.size >= DAY_MS) total.days += term / BigInt(DAY_MS);
  } while (TERM.lastIndex < tidy.length);
  const duration = { months: Number(total.months), ms: Number(total.ms) };
  if (!isDurationInRange(duration)) refuse(text, `is longer than ${MAX_YEARS} years`);
  // Terms that cancel out can name more days than any date is away.
  return Math.abs(Number(total.days)) > MAX_DAYS ? duration : withDays(duration, Number(total.days));
}

function formatPart(size: number, part: Part, largest = Infinity): string {
  let rest = Math.abs(size);
  let text = '';
  for (const unit of CANONICAL_UNITS) {
    if (unit.part !== part || rest < unit.size || unit.size > largest) continue;
    text += `${Math.floor(rest / unit.size)}${unit.names[0]}`;
    rest %= unit.size;
  }
  return text;
}

/** The canonical form: `1Y2M3D4h5m6s7ms`, `-1h30m`, `1M-1D`, `0s`. With `keepsHours`, `48h` does not become `2D`. */
export function formatDuration(duration: Duration, keepsHours = false): string {
  const { months, ms } = duration;
  const daysMs = calendarDays(keepsHours ? duration : { months, ms }) * DAY_MS;
  let [text, negative] = ['', false];
  for (const [size, terms] of [
    [months, formatPart(months, 'months')],
    [daysMs, formatPart(daysMs, 'ms')],
    [ms - daysMs, formatPart(ms - daysMs, 'ms', HOUR_MS)],
  ] as const) {
    if (size === 0) continue;
    text += (size < 0 === negative ? '' : negative ? '+' : '-') + terms;
    negative = size < 0;
  }
  return text || '0s';
}
