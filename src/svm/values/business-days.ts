// Monday to Friday, less the agreement's holidays. Days are counted from 1970.
import { dateOfDay, weekdayOf } from '../../protocol/values/dates.js';
import { formatDay } from '../../protocol/values/time.js';
import { type Calendar, countLeading } from '../../protocol/values/zone.js';
import type { Meter } from '../meter.js';

export const BUSINESS_DAY_RULES = ['following', 'modified following', 'preceding', 'modified preceding'] as const;

const STEPS_PER_DAY = 2;
const STEPS_PER_HOLIDAY_SEARCH = 10;

export interface Surroundings {
  calendar: Calendar | undefined;
  meter: Meter;
}

/** It charges for each day that it is asked about, which bounds every walk below. */
function isBusinessDay(day: number, { calendar, meter }: Surroundings): boolean {
  meter.charge(STEPS_PER_DAY);
  if (weekdayOf(day) > 5) return false;
  if (!calendar?.holidays) return true;
  meter.charge(STEPS_PER_HOLIDAY_SEARCH);
  const date = formatDay(day);
  return calendar.holidays[countLeading(calendar.holidays, (holiday) => holiday < date)] !== date;
}

function firstFrom(start: number, direction: number, within: Surroundings): number {
  let day = start;
  while (!isBusinessDay(day, within)) day += direction;
  return day;
}

/** A modified rule goes the other way rather than into another month. */
export function businessDay(day: number, rule: (typeof BUSINESS_DAY_RULES)[number], within: Surroundings): number {
  const direction = rule.endsWith('following') ? 1 : -1;
  const found = firstFrom(day, direction, within);
  const turnsBack = rule.startsWith('modified') && dateOfDay(found).month !== dateOfDay(day).month;
  return turnsBack ? firstFrom(day, -direction, within) : found;
}

export function addBusinessDays(start: number, count: number, within: Surroundings): number {
  const direction = count < 0 ? -1 : 1;
  let day = start;
  for (let left = Math.abs(count); left > 0; left--) day = firstFrom(day + direction, direction, within);
  return day;
}
