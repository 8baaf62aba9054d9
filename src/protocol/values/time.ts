// Instants, as whole milliseconds since 1970 in UTC. Where a zone can be given and is not, it is UTC.
import { addMonths, dateOfDay, dayNumber, daysInMonth, firstDayOfYear } from './dates.js';
import { calendarDays, DAY_MS, type Duration, HOUR_MS, MINUTE_MS, SECOND_MS } from './duration.js';
import { quote, StipulaError } from '../errors.js';
import { tidyTyped } from './typed-text.js';
import { dayAt, fromWallClock, movedToDay, offsetMsAt, type Zone } from './zone.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d{1,9}))?)?`;
const ZONE = String.raw`(?<zone>Z|UTC|(?<sign>[+-])(?<zoneHour>\d\d)(?::?(?<zoneMinute>\d\d))?)`;
const INSTANT_FORMS = [
  String.raw`(?<year>\d{4})(?<separator>[-/])(?<month>\d\d?)\k<separator>(?<day>\d\d?)`,
  String.raw`(?<day>\d\d?) (?<monthName>[a-z]{3,9}),? (?<year>\d{4})`,
  String.raw`(?<monthName>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})`,
].map((date) => new RegExp(`^${date}(?:(?:[T: ]|, )${CLOCK} ?${ZONE}?|(?<utc> UTC))?$`, 'i'));

const FIRST_INSTANT_MS = firstDayOfYear(1) * DAY_MS;
const END_OF_TIME_MS = firstDayOfYear(10_000) * DAY_MS;

/** Whether it lies in the years 1 to 9999. */
export function isInstantInRange(ms: number): boolean {
  return ms >= FIRST_INSTANT_MS && ms < END_OF_TIME_MS;
}

/** Months first, clamped to the month's end, then days, then the exact rest. The result may be out of range. */
export function addDuration(ms: number, duration: Duration, zone?: Zone): number {
  if (!zone && duration.months === 0) return ms + duration.ms;
  const days = calendarDays(duration);
  return movedToDay(ms, addMonths(dayAt(ms, zone), duration.months) + days, zone) + duration.ms - days * DAY_MS;
}

/**
 * Occurrence `index` of a series, counting from 0: the first plus that many periods, so that a short month does not
 * shorten those after it. It may be out of range, and where a zone skips a day it may equal the one before.
 */
export function occurrenceMs(firstMs: number, period: Duration, index: number, zone?: Zone): number {
  const { months, ms } = period;
  return addDuration(firstMs, { months: months * index, ms: ms * index, days: calendarDays(period) * index }, zone);
}

const pad = (value: number, width = 2): string => String(Math.floor(value)).padStart(width, '0');

/** `2027-03-01`, of a day counted from 1970. */
export function formatDay(days: number): string {
  const { year, month, day } = dateOfDay(days);
  return `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
}

/** ISO 8601, with milliseconds only where there are some: `2027-03-01T09:30:00Z`. Only that in UTC is canonical. */
export function formatInstant(instantMs: number, zone?: Zone): string {
  const offsetMs = offsetMsAt(instantMs, zone);
  const ms = instantMs + offsetMs;
  const days = Math.floor(ms / DAY_MS);
  const rest = ms - days * DAY_MS;
  const clock = `${pad(rest / HOUR_MS)}:${pad((rest % HOUR_MS) / MINUTE_MS)}:${pad((rest % MINUTE_MS) / SECOND_MS)}`;
  const fraction = rest % SECOND_MS === 0 ? '' : `.${pad(rest % SECOND_MS, 3)}`;
  return `${formatDay(days)}T${clock}${fraction}${offsetMs === 0 ? 'Z' : formatOffset(offsetMs)}`;
}

/** `+01:00`, with seconds only where there are some. */
export function formatOffset(ms: number): string {
  const size = Math.abs(ms);
  const seconds = size % MINUTE_MS === 0 ? '' : `:${pad((size % MINUTE_MS) / SECOND_MS)}`;
  return `${ms < 0 ? '-' : '+'}${pad(size / HOUR_MS)}:${pad((size % HOUR_MS) / MINUTE_MS)}${seconds}`;
}

type Parts = Record<string, string | undefined>;

function refuse(text: string, cause: string): never {
  throw new StipulaError('INVALID_INSTANT', `${quote(text)} ${cause}.`);
}

function whyNoInstant(text: string): string {
  if (/^\d\d?[-/.]\d\d?[-/.]\d\d/.test(text)) {
    return 'is ambiguous: day and month come in either order. Write year-month-day, as in 2027-03-01';
  }
  const what = /^[+-]?[\d.]+$/.test(text) ? 'a bare number, not a date' : 'not a date';
  return `is ${what}. Write it as in 2027-03-01 or 2027-03-01T09:30+01:00`;
}

function readDayMs(text: string, parts: Parts): number {
  const name = parts['monthName']?.toLowerCase();
  const month = name ? MONTHS.findIndex((each) => each.startsWith(name)) + 1 : Number(parts['month']);
  const [year, day] = [Number(parts['year']), Number(parts['day'])];
  if (month < 1 || month > 12) refuse(text, 'is not a date: there is no such month');
  if (day < 1 || day > daysInMonth(year, month)) {
    refuse(text, `is not a date: that month has ${daysInMonth(year, month)} days`);
  }
  return dayNumber({ year, month, day }) * DAY_MS;
}

function readClockMs(text: string, parts: Parts): number {
  const read = (name: string, bound: number): number => {
    const value = Number(parts[name] ?? 0);
    return value < bound ? value : refuse(text, 'has a time of day or an offset that does not exist');
  };
  const fraction = (parts['fraction'] ?? '').padEnd(3, '0');
  if (/[1-9]/.test(fraction.slice(3))) refuse(text, 'is finer than a millisecond');
  const clockMs = read('hour', 24) * HOUR_MS + read('minute', 60) * MINUTE_MS + read('second', 60) * SECOND_MS;
  const offsetMs = read('zoneHour', 24) * HOUR_MS + read('zoneMinute', 60) * MINUTE_MS;
  return clockMs + Number(fraction.slice(0, 3)) + (parts['sign'] === '-' ? offsetMs : -offsetMs);
}

/**
 * Reads `2027-03-01`, ISO 8601 with a time and an offset, `2027/3/1:09:30` or `1 March 2027`, in the zone unless it
 * gives an offset. Otherwise throws INVALID_INSTANT with the cause.
 */
export function parseInstant(text: string, zone?: Zone): number {
  const tidy = tidyTyped(text);
  for (const form of INSTANT_FORMS) {
    const parts = form.exec(tidy)?.groups;
    if (!parts) continue;
    const written = readDayMs(text, parts) + readClockMs(text, parts);
    const ms = (parts['zone'] ?? parts['utc']) ? written : fromWallClock(written, zone);
    return isInstantInRange(ms) ? ms : refuse(text, 'is outside the years 1 to 9999');
  }
  return refuse(text, whyNoInstant(tidy));
}
