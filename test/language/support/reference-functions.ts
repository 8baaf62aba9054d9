// The built-in functions for the second opinion, in UTC and without holidays, on JavaScript's own dates.
import { createHash } from 'node:crypto';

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
const isWeekend = (at) => [0, 6].includes(new Date(at).getUTCDay());
const nextOpen = (at, step) => (isWeekend(at) ? nextOpen(at + step, step) : at);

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

export const FUNCTIONS = {
  min: (...values) => values.reduce((a, b) => (magnitude(b) < magnitude(a) ? b : a)),
  max: (...values) => values.reduce((a, b) => (magnitude(b) > magnitude(a) ? b : a)),
  abs: (value) => (typeof value === 'bigint' ? (value < 0n ? -value : value) : { ...value, ms: Math.abs(value.ms) }),
  floor: (value, places = 0n) => inRange(floorOver(value, unitOf(places)) * unitOf(places)),
  ceil: (value, places) => -FUNCTIONS.floor(-value, places),
  round: (value, places = 0n) =>
    value < 0n ? -FUNCTIONS.round(-value, places) : FUNCTIONS.floor(value + unitOf(places) / 2n, places),
  pow: power,
  days: (from, to) => whole(dayOf(to) - dayOf(from)),
  year_fraction(from, to, convention) {
    const [count, inYear] = DAY_COUNTS[convention];
    return whole(count(to) - count(from)) / BigInt(inYear);
  },
  year: (instant) => whole(dateOf(instant).getUTCFullYear()),
  month: (instant) => whole(dateOf(instant).getUTCMonth() + 1),
  day: (instant) => whole(dateOf(instant).getUTCDate()),
  weekday: (instant) => whole(dateOf(instant).getUTCDay() || 7),
  start_of: (instant, unit) => ({ at: boundary(instant, unit, 0) }),
  end_of: (instant, unit) => ({ at: boundary(instant, unit, 1) - 1 }),
  business_day({ at }, rule) {
    const step = rule.endsWith('following') ? DAY : -DAY;
    const leavesMonth = new Date(nextOpen(at, step)).getUTCMonth() !== new Date(at).getUTCMonth();
    return { at: nextOpen(at, rule.startsWith('modified') && leavesMonth ? -step : step) };
  },
  add_business_days({ at }, count) {
    const step = count < 0n ? -DAY : DAY;
    for (let left = Math.abs(Number(count / ONE)); left > 0; left--) at = nextOpen(at + step, step);
    return { at };
  },
  sha256: (text) => createHash('sha256').update(text).digest('hex'),
};
