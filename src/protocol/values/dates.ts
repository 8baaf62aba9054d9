// The Gregorian calendar, with days counted from 1970. It is computed here, so that no runtime's `Date` has a say in
// consensus.

export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function daysInMonth(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && isLeap ? 29 : (MONTH_DAYS[month - 1] ?? 0);
}

function daysFromYearOne(past: number): number {
  return past * 365 + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
}

export function firstDayOfYear(year: number): number {
  return daysFromYearOne(year - 1) - daysFromYearOne(1969);
}

export function dayNumber({ year, month, day }: CalendarDate): number {
  let days = firstDayOfYear(year) + day - 1;
  for (let earlier = 1; earlier < month; earlier++) days += daysInMonth(year, earlier);
  return days;
}

export function dateOfDay(days: number): CalendarDate {
  // 400 years have 146,097 days. The estimate is at most a year out either way.
  const estimate = 1970 + Math.floor((days * 400) / 146_097);
  const year = [estimate + 1, estimate].find((each) => firstDayOfYear(each) <= days) ?? estimate - 1;
  let day = days - firstDayOfYear(year) + 1;
  let month = 1;
  for (; month < 12 && day > daysInMonth(year, month); month++) day -= daysInMonth(year, month);
  return { year, month, day };
}

/** Monday is 1. */
export function weekdayOf(days: number): number {
  return ((((days + 3) % 7) + 7) % 7) + 1;
}

/** A day that the month lacks becomes its last. */
export function addMonths(days: number, count: number): number {
  if (count === 0) return days;
  const start = dateOfDay(days);
  const months = start.year * 12 + start.month - 1 + count;
  const year = Math.floor(months / 12);
  const month = months - year * 12 + 1;
  return dayNumber({ year, month, day: Math.min(start.day, daysInMonth(year, month)) });
}
