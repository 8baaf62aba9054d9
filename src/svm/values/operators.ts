import { type Decimal, divideDecimals, multiplyDecimals } from '../../protocol/values/decimal.js';
import type { Duration } from '../../protocol/values/duration.js';
import type { Zone } from '../../protocol/values/zone.js';
import { compare } from '../../protocol/encoding/order.js';
import { trap } from '../error-codes.js';
import type { BinaryOperator } from '../instruction.js';
import { SVM_LIMITS } from '../limits.js';
import { canonicalText, checkedNumber, describeScalar, isDuration, isParty, type Scalar } from './operand.js';
import {
  addTimes,
  compareTimes,
  divideTimes,
  multiplyTimes,
  negateDuration,
  subtractTimes,
} from './time-arithmetic.js';

interface Operator {
  verb: string;
  /** Undefined for types that it does not take. */
  apply(a: Scalar, b: Scalar, timeUnit: Duration, zone?: Zone): Scalar | undefined;
}

function arithmetic(
  verb: string,
  onNumbers: (a: Decimal, b: Decimal) => Decimal,
  onTimes: Operator['apply'],
): Operator {
  return {
    verb,
    apply: (a, b, timeUnit, zone) =>
      typeof a === 'bigint' && typeof b === 'bigint' ? checkedNumber(onNumbers(a, b)) : onTimes(a, b, timeUnit, zone),
  };
}

function logic(onBools: (a: boolean, b: boolean) => boolean): Operator {
  return {
    verb: 'take as conditions',
    apply: (a, b) => (typeof a === 'boolean' && typeof b === 'boolean' ? onBools(a, b) : undefined),
  };
}

function ordering(holds: (sign: number) => boolean): Operator {
  return {
    verb: 'order',
    apply(a, b) {
      if (typeof a === 'bigint' && typeof b === 'bigint') return holds(compare(a, b));
      return compareTimes(a, b, holds);
    },
  };
}

function areEqual(a: Scalar, b: Scalar): boolean | undefined {
  if (typeof a !== 'object') return typeof a === typeof b ? a === b : undefined;
  if (isParty(a) && isParty(b)) return a.name === b.name;
  if (isDuration(a) && isDuration(b)) return a.months === b.months && a.ms === b.ms;
  return compareTimes(a, b, (difference) => difference === 0);
}

function areUnequal(a: Scalar, b: Scalar): boolean | undefined {
  const equal = areEqual(a, b);
  return equal === undefined ? undefined : !equal;
}

export function join(a: Scalar, b: Scalar, longest: number = SVM_LIMITS.textLength): string {
  const text = canonicalText(a) + canonicalText(b);
  if (text.length <= longest) return text;
  return trap('EXECUTION_LIMIT', `A text is longer than ${longest} characters.`);
}

export const BINARY_OPERATORS: Readonly<Record<BinaryOperator, Operator>> = {
  ADD: arithmetic('add', (a, b) => a + b, addTimes),
  SUB: arithmetic('subtract', (a, b) => a - b, subtractTimes),
  MUL: arithmetic('multiply', multiplyDecimals, multiplyTimes),
  DIV: arithmetic('divide', divideDecimals, divideTimes),
  JOIN: { verb: 'join', apply: (a, b) => join(a, b) },
  AND: logic((a, b) => a && b),
  OR: logic((a, b) => a || b),
  ISEQ: { verb: 'compare', apply: areEqual },
  ISNE: { verb: 'compare', apply: areUnequal },
  ISLT: ordering((sign) => sign < 0),
  ISLE: ordering((sign) => sign <= 0),
  ISGT: ordering((sign) => sign > 0),
  ISGE: ordering((sign) => sign >= 0),
};

function isZero(value: Scalar): boolean {
  return value === 0n || (isDuration(value) && value.months === 0 && value.ms === 0);
}

export function applyBinary(name: BinaryOperator, a: Scalar, b: Scalar, timeUnit: Duration, zone?: Zone): Scalar {
  if (name === 'DIV' && isZero(b)) trap('DIVISION_BY_ZERO', `It divides ${describeScalar(a)} by zero.`);
  const operator = BINARY_OPERATORS[name];
  return (
    operator.apply(a, b, timeUnit, zone) ??
    trap('TYPE_MISMATCH', `It cannot ${operator.verb} ${describeScalar(a)} and ${describeScalar(b)}.`)
  );
}

export function negate(value: Scalar): Scalar {
  if (typeof value === 'bigint') return -value;
  return isDuration(value)
    ? negateDuration(value)
    : trap('TYPE_MISMATCH', `It cannot negate ${describeScalar(value)}.`);
}
