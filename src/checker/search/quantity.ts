// A value of a contract, as far as the search knows it.
import type { DataType } from '../../language/check/contract.js';
import { calendarDays, withDays } from '../../protocol/values/duration.js';
import { durationOperand, instantOperand, type Scalar } from '../../svm/values/operand.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Layout } from './layout.js';

export interface Quantity {
  /** Of a `lost` one, not even the type is known. */
  type: DataType | 'lost';
  /** A number itself; milliseconds for an instant, a duration or a span; a code for text; above 0 for true. */
  size: Linear;
  months: Linear;
  /** How many days of a duration's `size` are days of the calendar, and so not always 24 hours. */
  days: Linear;
}

export function quantity(type: Quantity['type'], size: Linear, months = Linear.ZERO, days = Linear.ZERO): Quantity {
  return { type, size, months, days };
}

export function truth(value: boolean): Quantity {
  return quantity('bool', value ? Linear.ONE : Linear.ZERO);
}

export function isLength({ type }: Pick<Quantity, 'type'>): boolean {
  return type === 'duration' || type === 'span';
}

export function quantityOf(scalar: Scalar, layout: Layout): Quantity {
  if (typeof scalar === 'bigint') return quantity('number', Linear.of(Rational.ofDecimal(scalar)));
  if (typeof scalar === 'boolean') return truth(scalar);
  if (typeof scalar === 'string') return quantity('text', layout.codeOf(scalar));
  if (scalar.type === 'party') return quantity('text', layout.codeOf(scalar.name));
  if (scalar.type === 'instant') return quantity(scalar.type, Linear.of(scalar.ms));
  return quantity(scalar.type, Linear.of(scalar.ms), Linear.of(scalar.months), Linear.of(calendarDays(scalar)));
}

/** The machine's own value, where the quantity is known exactly. */
export function scalarOf({ type, size, months, days }: Quantity, layout: Layout): Scalar | undefined {
  if (!size.isConstant || !months.isConstant || !days.isConstant) return undefined;
  const value = size.constant;
  if (type === 'number') return value.toDecimal();
  if (type === 'bool') return value.sign > 0;
  if (type === 'text') return layout.textOf(value);
  if (type === 'instant') return instantOperand(value.toSafeInteger());
  if (type !== 'duration') return undefined;
  const duration = { months: months.constant.toSafeInteger(), ms: value.toSafeInteger() };
  return durationOperand(withDays(duration, days.constant.toSafeInteger()));
}

/** The value that a story gives it, once that is known. */
export function storyScalarOf(
  { type, size, months }: Quantity,
  valueOf: (form: Linear) => Rational | undefined,
  layout: Layout,
): Scalar | undefined {
  const [value, count] = [valueOf(size), valueOf(months)];
  if (!value || !count) return undefined;
  return type === 'text'
    ? layout.wordsFor(value)
    : scalarOf(quantity(type, Linear.of(value), Linear.of(count)), layout);
}
