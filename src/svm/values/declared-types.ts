// What each declared type lets a variable hold.
import { DECIMAL_ONE } from '../../protocol/values/decimal.js';
import { type Duration, SECOND_MS } from '../../protocol/values/duration.js';
import type { DeclaredType } from '../../protocol/values/value.js';
import { trap } from '../error-codes.js';
import { describeScalar, durationOperand, isDuration, type Scalar, typeOf } from './operand.js';
import { asInstant, durationTimes } from './time-arithmetic.js';

export const ONE_SECOND: Duration = { months: 0, ms: SECOND_MS };

/** Each type in a party's words. */
export const TYPE_DESCRIPTIONS: Readonly<Record<DeclaredType, string>> = {
  number: 'a number',
  integer: 'a whole number',
  bool: 'true or false',
  text: 'a text',
  party: 'a party',
  instant: 'a date',
  duration: 'a duration',
  span: 'a duration or a number',
  time: 'seconds, a duration or a date',
  open: 'any value',
};

function convert(value: Scalar, type: DeclaredType, timeUnit: Duration): Scalar | undefined {
  if (type === 'instant') return asInstant(value);
  if (isDuration(value)) {
    const fits = type === 'duration' || type === 'span' || type === 'time' || type === 'open';
    return fits ? durationOperand(value, type === 'time') : undefined;
  }
  if (type === 'open' || typeOf(value) === (type === 'time' ? 'instant' : type)) return value;
  if (typeof value !== 'bigint') return undefined;
  if (type === 'duration') return durationTimes(timeUnit, value);
  if (type === 'time') return durationOperand(durationTimes(ONE_SECOND, value), true);
  return type === 'span' || (type === 'integer' && value % DECIMAL_ONE === 0n) ? value : undefined;
}

/** The value as a variable of the type holds it. `subject` names that variable in the error. */
export function conform(value: Scalar, type: DeclaredType, timeUnit: Duration, subject: string): Scalar {
  return (
    convert(value, type, timeUnit) ??
    trap('TYPE_MISMATCH', `${subject} must be ${TYPE_DESCRIPTIONS[type]}, not ${describeScalar(value)}.`)
  );
}
