// Instants and durations in expressions. Each operation gives undefined for types that it does not take.
import { type Decimal, DECIMAL_ONE, divideDecimals } from '../../protocol/values/decimal.js';
import {
  calendarDays,
  type Duration,
  formatDuration,
  isDurationInRange,
  MAX_DAYS,
  withDays,
} from '../../protocol/values/duration.js';
import { addDuration, isInstantInRange } from '../../protocol/values/time.js';
import type { Zone } from '../../protocol/values/zone.js';
import { trap } from '../error-codes.js';
import { lengthOfMonths } from './month-lengths.js';
import {
  durationOperand,
  type DurationOperand,
  instantOperand,
  type InstantOperand,
  isDuration,
  isInstant,
  type Scalar,
} from './operand.js';

/** What it costs, in steps, to read a date in an agreement's zone and to turn one back into an instant. */
export const CALENDAR_STEPS = 30;

export function checkedInstant(ms: number): InstantOperand {
  return isInstantInRange(ms) ? instantOperand(ms) : trap('OVERFLOW', 'A date falls outside the years 1 to 9999.');
}

function checkedDuration(duration: Duration, days: number, isTime = false): DurationOperand {
  if (!isDurationInRange(duration)) trap('OVERFLOW', 'A duration is longer than 10000 years.');
  // Days and hours that cancel out can name more days than any date is away.
  return durationOperand(Math.abs(days) > MAX_DAYS ? duration : withDays(duration, days), isTime);
}

/** Milliseconds are cut toward zero. */
function scale(duration: Duration, numerator: bigint, denominator: bigint): DurationOperand {
  const months = BigInt(duration.months) * numerator;
  if (months % denominator !== 0n) {
    trap('INEXACT_DURATION', `A part of ${formatDuration(duration)} is not a whole number of months. Use days.`);
  }
  const ms = (BigInt(duration.ms) * numerator) / denominator;
  const days = (BigInt(calendarDays(duration)) * numerator) / denominator;
  return checkedDuration({ months: Number(months / denominator), ms: Number(ms) }, Number(days));
}

export function durationTimes(duration: Duration, factor: Decimal): DurationOperand {
  return scale(duration, factor, DECIMAL_ONE);
}

export function negateDuration({ months, ms, days }: Duration): DurationOperand {
  return durationOperand({ months: 0 - months, ms: 0 - ms, days: days && -days });
}

function asDuration(value: Scalar, timeUnit: Duration): DurationOperand | undefined {
  if (typeof value === 'bigint') return durationTimes(timeUnit, value);
  return isDuration(value) ? value : undefined;
}

/** Seconds of the type `time` count from 1970. */
export function asInstant(value: Scalar): InstantOperand | undefined {
  if (isInstant(value)) return value;
  return isDuration(value) && value.isTime && value.months === 0 ? checkedInstant(value.ms) : undefined;
}

export function addTimes(a: Scalar, b: Scalar, timeUnit: Duration, zone?: Zone): Scalar | undefined {
  if (isInstant(b)) return isInstant(a) ? undefined : addTimes(b, a, timeUnit, zone);
  const right = asDuration(b, timeUnit);
  if (isInstant(a)) return right && checkedInstant(addDuration(a.ms, right, zone));
  const left = asDuration(a, timeUnit);
  if (!left || !right) return undefined;
  const sum = { months: left.months + right.months, ms: left.ms + right.ms };
  return checkedDuration(sum, calendarDays(left) + calendarDays(right), left.isTime && right.isTime);
}

export function subtractTimes(a: Scalar, b: Scalar, timeUnit: Duration, zone?: Zone): Scalar | undefined {
  if (isInstant(b)) {
    const from = asInstant(a);
    return from && durationOperand(withDays({ months: 0, ms: from.ms - b.ms }, 0));
  }
  const right = asDuration(b, timeUnit);
  return right && addTimes(a, durationOperand(negateDuration(right), right.isTime), timeUnit, zone);
}

export function multiplyTimes(a: Scalar, b: Scalar): Scalar | undefined {
  if (isDuration(a) && typeof b === 'bigint') return durationTimes(a, b);
  return isDuration(b) && typeof a === 'bigint' ? durationTimes(b, a) : undefined;
}

function dependsOnTheMonth(a: Duration, b: Duration): never {
  const [left, right] = [formatDuration(a), formatDuration(b)];
  return trap('INEXACT_DURATION', `How ${left} compares with ${right} depends on the month. Use days for both.`);
}

/** The divisor is not zero. */
export function divideTimes(a: Scalar, b: Scalar): Scalar | undefined {
  if (!isDuration(a)) return undefined;
  if (typeof b === 'bigint') return scale(a, DECIMAL_ONE, b);
  if (!isDuration(b)) return undefined;
  if (a.months === 0 && b.months === 0) return divideDecimals(BigInt(a.ms), BigInt(b.ms));
  return a.ms === 0 && b.ms === 0 ? divideDecimals(BigInt(a.months), BigInt(b.months)) : dependsOnTheMonth(a, b);
}

/** Whether `holds` is true of `a` minus `b`. Durations must give one answer, however long their months are. */
export function compareTimes(a: Scalar, b: Scalar, holds: (difference: number) => boolean): boolean | undefined {
  if (isDuration(a) && isDuration(b)) {
    const { leastMs, mostMs } = lengthOfMonths(a.months - b.months);
    const answer = holds(leastMs + a.ms - b.ms);
    return answer === holds(mostMs + a.ms - b.ms) ? answer : dependsOnTheMonth(a, b);
  }
  const [left, right] = [asInstant(a), asInstant(b)];
  return left && right && holds(left.ms - right.ms);
}
