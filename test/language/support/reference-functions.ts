// The built-in functions for the second opinion, on JavaScript's own dates. Temporal converts for a time zone.
import { createHash } from 'node:crypto';
import { Temporal } from '@js-temporal/polyfill';

const ONE = 10n ** 18n;
const DAY = 86_400_000;

export class Refusal extends Error {}

export function refuse(code): never {
  throw new Refusal(code);
}

export const inRange = (value) => (value >= 10n ** 56n || value <= -(10n ** 56n) ? refuse('OVERFLOW') : value);
export const magnitude = (value) => (typeof value === 'object' ? (value.at ?? value.ms) : value);

const whole = (count) => BigInt(count) * ONE;
const dateOf = ({ at }) => new Date(at);
const dayOf = ({ at }) => Math.floor(at / DAY);
const floorOver = (a, b) => (a - (((a % b) + b) % b)) / b;
const unitOf = (places) => 10n ** (18n - places / ONE);
const isClosed = (at, holidays) =>
  [0, 6].includes(new Date(at).getUTCDay()) || holidays.includes(new Date(at).toISOString().slice(0, 10));
const nextOpen = (at, step, holidays) => (isClosed(at, holidays) ? nextOpen(at + step, step, holidays) : at);

/** Does `move` on the zone's clocks, written as if they were UTC's. An instant that is not moved stays, also in an hour that comes twice. */
export function onClocks({ at }, zone, move) {
  const wall = wallOf(at, zone);
  const moved = move(wall);
  return moved === wall ? at : instantOf(moved, zone);
}

function wallOf(at, zone) {
  if (!zone) return at;
  return at + Temporal.Instant.fromEpochMilliseconds(at).toZonedDateTimeISO(zone).offsetNanoseconds / 1e6;
}

function instantOf(wall, zone) {
  if (!zone) return wall;
  return Temporal.PlainDateTime.from(new Date(wall).toISOString().slice(0, -1)).toZonedDateTime(zone).epochMilliseconds;
}

function squareRoot(square) {
  let root = square;
  for (let next = (root + 1n) / 2n; next < root; next = (root + square / root) / 2n) root = next;
  return root;
}

function power(base, exponent) {
  if (exponent === ONE / 2n) return base < 0n ? refuse('OUT_OF_DOMAIN') : squareRoot(base * ONE);
  const times = exponent / ONE;
  if (times >= 0n) return inRange((base ** times * ONE) / ONE ** times);
  return base === 0n ? refuse('DIVISION_BY_ZERO') : inRange((ONE ** -times * ONE) / base ** -times);
}

/** In parts of a year that has 365 * 366 of them. */
function isdaParts(instant) {
  const year = dateOf(instant).getUTCFullYear();
  const [start, end] = [Date.UTC(year, 0) / DAY, Date.UTC(year + 1, 0) / DAY];
  return year * 365 * 366 + ((dayOf(instant) - start) * 365 * 366) / (end - start);
}

function thirties(instant) {
  const date = dateOf(instant);
  return date.getUTCFullYear() * 360 + date.getUTCMonth() * 30 + Math.min(30, date.getUTCDate());
}

const DAY_COUNTS = {
  'A/360': [dayOf, 360],
  'A/365': [dayOf, 365],
  '30E/360': [thirties, 360],
  'A/A': [isdaParts, 365 * 366],
};

/** The start of the unit that holds the instant, or of the one after it. */
function boundary(instant, unit, after) {
  if (unit === 'day') return (dayOf(instant) + after) * DAY;
  const [date, months] = [dateOf(instant), { month: 1, quarter: 3, year: 12 }[unit]];
  return Date.UTC(date.getUTCFullYear(), (Math.floor(date.getUTCMonth() / months) + after) * months);
}

const FUNCTIONS = {
  min: (...values) => values.reduce((a, b) => (magnitude(b) < magnitude(a) ? b : a)),
  max: (...values) => values.reduce((a, b) => (magnitude(b) > magnitude(a) ? b : a)),
  abs: (value) => (typeof value === 'bigint' ? (value < 0n ? -value : value) : { ...value, ms: Math.abs(value.ms) }),
  floor: (value, places = 0n) => inRange(floorOver(value, unitOf(places)) * unitOf(places)),
  ceil: (value, places) => -FUNCTIONS.floor(-value, places),
  round: (value, places = 0n) =>
    value < 0n ? -FUNCTIONS.round(-value, places) : FUNCTIONS.floor(value + unitOf(places) / 2n, places),
  pow: power,
  sha256: (text) => createHash('sha256').update(text).digest('hex'),
};

/** These take the time on the zone's clocks. */
const OF_DATES = {
  days: (from, to) => whole(dayOf(to) - dayOf(from)),
  year_fraction(from, to, convention) {
    const [count, inYear] = DAY_COUNTS[convention];
    return whole(count(to) - count(from)) / BigInt(inYear);
  },
  year: (instant) => whole(dateOf(instant).getUTCFullYear()),
  month: (instant) => whole(dateOf(instant).getUTCMonth() + 1),
  day: (instant) => whole(dateOf(instant).getUTCDate()),
  weekday: (instant) => whole(dateOf(instant).getUTCDay() || 7),
};

export function functionsOn({ zone, holidays }) {
  const local = (value) => (typeof value === 'string' ? value : { at: wallOf(value.at, zone) });
  const ofDates = Object.entries(OF_DATES).map(([name, compute]) => [
    name,
    (...values) => compute(...values.map(local)),
  ]);
  return {
    ...FUNCTIONS,
    ...Object.fromEntries(ofDates),
    start_of: (instant, unit) => ({ at: instantOf(boundary(local(instant), unit, 0), zone) }),
    end_of: (instant, unit) => ({ at: instantOf(boundary(local(instant), unit, 1), zone) - 1 }),
    business_day: (instant, rule) => ({
      at: onClocks(instant, zone, (at) => {
        const step = rule.endsWith('following') ? DAY : -DAY;
        const leavesMonth = new Date(nextOpen(at, step, holidays)).getUTCMonth() !== new Date(at).getUTCMonth();
        return nextOpen(at, rule.startsWith('modified') && leavesMonth ? -step : step, holidays);
      }),
    }),
    add_business_days: (instant, count) => ({
      at: onClocks(instant, zone, (at) => {
        const step = count < 0n ? -DAY : DAY;
        for (let left = Math.abs(Number(count / ONE)); left > 0; left--) at = nextOpen(at + step, step, holidays);
        return at;
      }),
    }),
  };
}
