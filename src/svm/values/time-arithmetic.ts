// Instants and durations in expressions. Each operation gives undefined for types that it does not take.
import { type Decimal, DECIMAL_ONE, divideDecimals } from '../../protocol/values/decimal.js';
import { type Duration, formatDuration, isDurationInRange } from '../../protocol/values/duration.js';
import { addDuration, isInstantInRange } from '../../protocol/values/time.js';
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

export function checkedInstant(ms: number): InstantOperand {
  return isInstantInRange(ms) ? instantOperand(ms) : trap('OVERFLOW', 'A date falls outside the years 1 to 9999.');
}

function checkedDuration(duration: Duration, isTime = false): DurationOperand {
  if (!isDurationInRange(duration)) trap('OVERFLOW', 'A duration is longer than 10000 years.');
  return durationOperand(duration, isTime);
}

/** Milliseconds are cut toward zero. */
function scale(duration: Duration, numerator: bigint, denominator: bigint): DurationOperand {
  const months = BigInt(duration.months) * numerator;
  if (months % denominator !== 0n) {
    trap('INEXACT_DURATION', `A part of ${formatDuration(duration)} is not a whole number of months. Use days.`);
  }
  const ms = (BigInt(duration.ms) * numerator) / denominator;
  return checkedDuration({ months: Number(months / denominator), ms: Number(ms) });
}

export function durationTimes(duration: Duration, factor: Decimal): DurationOperand {
  return scale(duration, factor, DECIMAL_ONE);
}

export function negateDuration({ months, ms }: Duration): DurationOperand {
  return durationOperand({ months: 0 - months, ms: 0 - ms });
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

export function addTimes(a: Scalar, b: Scalar, timeUnit: Duration): Scalar | undefined {
  if (isInstant(b)) return isInstant(a) ? undefined : addTimes(b, a, timeUnit);
  const right = asDuration(b, timeUnit);
  if (isInstant(a)) return right && checkedInstant(addDuration(a.ms, right));
  const left = asDuration(a, timeUnit);
  if (!left || !right) return undefined;
  return checkedDuration({ months: left.months + right.months, ms: left.ms + right.ms }, left.isTime && right.isTime);
}

export function subtractTimes(a: Scalar, b: Scalar, timeUnit: Duration): Scalar | undefined {
  if (isInstant(b)) {
    const from = asInstant(a);
    return from && durationOperand({ months: 0, ms: from.ms - b.ms });
  }
  const right = asDuration(b, timeUnit);
  return right && addTimes(a, durationOperand(negateDuration(right), right.isTime), timeUnit);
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
