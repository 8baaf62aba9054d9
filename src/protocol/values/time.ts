// Instants, as whole milliseconds since 1970 in UTC. The calendar is computed here, so that no runtime's `Date` or
// time zone data has a say in consensus.
import { DAY_MS, type Duration, HOUR_MS, MINUTE_MS, SECOND_MS } from './duration.js';
import { quote, StipulaError } from '../errors.js';
import { tidyTyped } from './typed-text.js';

interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d{1,9}))?)?`;
const ZONE = String.raw`(?:Z|UTC|(?<sign>[+-])(?<zoneHour>\d\d)(?::?(?<zoneMinute>\d\d))?)`;
const INSTANT_FORMS = [
  String.raw`(?<year>\d{4})(?<separator>[-/])(?<month>\d\d?)\k<separator>(?<day>\d\d?)`,
  String.raw`(?<day>\d\d?) (?<monthName>[a-z]{3,9}),? (?<year>\d{4})`,
  String.raw`(?<monthName>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})`,
].map((date) => new RegExp(`^${date}(?:(?:[T: ]|, )${CLOCK} ?${ZONE}?| UTC)?$`, 'i'));

function daysInMonth(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && isLeap ? 29 : (MONTH_DAYS[month - 1] ?? 0);
}

function daysFromYearOne(past: number): number {
  return past * 365 + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
}

function firstDayOfYear(year: number): number {
  return daysFromYearOne(year - 1) - daysFromYearOne(1969);
}

function dayNumber({ year, month, day }: CalendarDate): number {
  let days = firstDayOfYear(year) + day - 1;
  for (let earlier = 1; earlier < month; earlier++) days += daysInMonth(year, earlier);
  return days;
}

function dateOfDay(days: number): CalendarDate {
  // 400 years have 146,097 days. The estimate is at most a year out either way.
  const estimate = 1970 + Math.floor((days * 400) / 146_097);
  const year = [estimate + 1, estimate].find((each) => firstDayOfYear(each) <= days) ?? estimate - 1;
  let day = days - firstDayOfYear(year) + 1;
  let month = 1;
  for (; month < 12 && day > daysInMonth(year, month); month++) day -= daysInMonth(year, month);
  return { year, month, day };
}

const FIRST_INSTANT_MS = firstDayOfYear(1) * DAY_MS;
const END_OF_TIME_MS = firstDayOfYear(10_000) * DAY_MS;

/** Whether it lies in the years 1 to 9999. */
export function isInstantInRange(ms: number): boolean {
  return ms >= FIRST_INSTANT_MS && ms < END_OF_TIME_MS;
}

/** Months first, clamped to the month's end, then the rest. The result may be out of range. */
export function addDuration(ms: number, duration: Duration): number {
  if (duration.months === 0) return ms + duration.ms;
  const days = Math.floor(ms / DAY_MS);
  const start = dateOfDay(days);
  const months = start.year * 12 + start.month - 1 + duration.months;
  const year = Math.floor(months / 12);
  const month = months - year * 12 + 1;
  const day = Math.min(start.day, daysInMonth(year, month));
  return ms + (dayNumber({ year, month, day }) - days) * DAY_MS + duration.ms;
}

const pad = (value: number, width = 2): string => String(Math.floor(value)).padStart(width, '0');

/** ISO 8601 in UTC, with milliseconds only where there are some: `2027-03-01T09:30:00Z`. */
export function formatInstant(ms: number): string {
  const days = Math.floor(ms / DAY_MS);
  const { year, month, day } = dateOfDay(days);
  const rest = ms - days * DAY_MS;
  const clock = `${pad(rest / HOUR_MS)}:${pad((rest % HOUR_MS) / MINUTE_MS)}:${pad((rest % MINUTE_MS) / SECOND_MS)}`;
  const fraction = rest % SECOND_MS === 0 ? '' : `.${pad(rest % SECOND_MS, 3)}`;
  return `${pad(year, 4)}-${pad(month)}-${pad(day)}T${clock}${fraction}Z`;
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
 * Reads `2027-03-01`, ISO 8601 with a time and an offset, `2027/3/1:09:30` or `1 March 2027`, in UTC unless it gives
 * an offset. Otherwise throws INVALID_INSTANT with the cause.
 */
export function parseInstant(text: string): number {
  const tidy = tidyTyped(text);
  for (const form of INSTANT_FORMS) {
    const parts = form.exec(tidy)?.groups;
    if (!parts) continue;
    const ms = readDayMs(text, parts) + readClockMs(text, parts);
    return isInstantInRange(ms) ? ms : refuse(text, 'is outside the years 1 to 9999');
  }
  return refuse(text, whyNoInstant(tidy));
}
