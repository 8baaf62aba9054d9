// A value of a contract, as far as the search knows it.
import type { DataType } from '../../language/check/contract.js';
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
}

export function quantity(type: Quantity['type'], size: Linear, months = Linear.ZERO): Quantity {
  return { type, size, months };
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
  return quantity(scalar.type, Linear.of(scalar.ms), Linear.of(scalar.type === 'duration' ? scalar.months : 0));
}

/** The machine's own value, where the quantity is known exactly. */
export function scalarOf({ type, size, months }: Quantity, layout: Layout): Scalar | undefined {
  if (!size.isConstant || !months.isConstant) return undefined;
  const value = size.constant;
  if (type === 'number') return value.toDecimal();
  if (type === 'bool') return value.sign > 0;
  if (type === 'text') return layout.textOf(value);
  if (type === 'instant') return instantOperand(value.toSafeInteger());
  if (type !== 'duration') return undefined;
  return durationOperand({ months: months.constant.toSafeInteger(), ms: value.toSafeInteger() });
}
