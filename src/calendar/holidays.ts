// Holidays as people list them: typed, or saved from a spreadsheet with a heading and a column of names.
import { quote, StipulaError } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import { DAY_MS } from '../protocol/values/duration.js';
import { formatDay, parseInstant } from '../protocol/values/time.js';
import { plainLines } from '../protocol/words/text.js';
import { calendarError } from './error-codes.js';

const LONGEST_LINE = 20_000;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}';
/** Wider than what is read, so that an ambiguous date is refused and not taken for a name. */
const DATE = new RegExp(
  String.raw`(?<!\w)(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d? ${MONTH},? \d{4}|${MONTH} \d\d?,? \d{4})` +
    String.raw`(?:[T ]\d\d?:\d\d[\d:.]*(?:Z|[+-][\d:]+)?)?(?!\d)`,
  'gi',
);
const MIDNIGHT = /[T ]0?0:00(?::00(?:\.0+)?)?(?:Z|[+-][\d:]+)?$/i;

function refuse(cause: string): never {
  throw calendarError('INVALID_HOLIDAYS', cause);
}

/** `place` starts the error, as in `Line 3 of holidays.txt`. */
function readHoliday(text: string, place: string): string {
  const date = text.replace(MIDNIGHT, '');
  if (/\d:\d/.test(date))
    refuse(`${place}: ${quote(text)} has a time of day. A holiday is a whole day, as in 2027-12-25.`);
  try {
    return formatDay(parseInstant(date) / DAY_MS);
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    return refuse(`${place}: ${error.message.replace(/ or 2027-03-01T.*/, '.')}`);
  }
}

/** In the form that is signed: in order, each once. */
export function sortedHolidays(dates: readonly string[]): string[] {
  const sorted = [...new Set(dates.map((date) => readHoliday(date, 'A holiday cannot be read')))].sort();
  if (sorted.length <= LIMITS.holidays) return sorted;
  return refuse(
    `There are ${sorted.length} holidays, and an agreement takes ${LIMITS.holidays}. List those of its years.`,
  );
}

/** The dates in a text. No line is passed over in silence but an empty one, a comment, or a heading before the first date. */
export function readHolidays(text: string, source = 'the holidays'): string[] {
  if (text.trimStart().startsWith('BEGIN:VCALENDAR')) {
    refuse(`An iCalendar file is not read as holidays. In ${source}, list one date a line, as in 2027-12-25.`);
  }
  const dates: string[] = [];
  for (const [index, whole] of plainLines(text).split('\n').entries()) {
    const place = `Line ${index + 1} of ${source}`;
    if (whole.length > LONGEST_LINE)
      refuse(`${place} is longer than ${LONGEST_LINE} characters. List one date a line.`);
    const line = whole
      .normalize('NFKC')
      .replace(/\s+/g, ' ')
      .replace(/(^| )(#|\/\/).*/, '');
    const found = line.match(DATE) ?? [];
    const rest = line.replace(DATE, ' ');
    const saysMore = /[^ ,;|"'[\]]/.test(rest);
    const isHeading = dates.length === 0 && !/\d/.test(rest.replace(/\b[12]\d{3}\b/g, ''));
    if (found.length === 0 && saysMore && !isHeading) {
      refuse(`${place} has no date: ${quote(line.trim())}. Write it as in 2027-12-25, or start a comment with #.`);
    }
    if (found.length > 1 && saysMore) {
      refuse(
        `${place} has several dates among other text, which may mean a range. List each day on a line of its own.`,
      );
    }
    dates.push(...found.map((date) => readHoliday(date, place)));
  }
  return dates.length > 0
    ? sortedHolidays(dates)
    : refuse(`No date is in ${source}. List one a line, as in 2027-12-25.`);
}
