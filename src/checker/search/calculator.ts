// The language's operators on quantities. Known values go to the machine's own operators, so the two cannot differ.
import { OPCODES } from '../../language/emit/codegen.js';
import type { DataType } from '../../language/check/contract.js';
import type { BinaryOperator } from '../../language/read/syntax.js';
import { StipulaError } from '../../protocol/errors.js';
import { applyBinary } from '../../svm/values/operators.js';
import { atLeast, constraint, equal, positive } from '../linear/constraint.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Branch } from './branch.js';
import { Estimates } from './estimates.js';
import type { Layout } from './layout.js';
import { isLength, type Quantity, quantity, quantityOf, scalarOf, truth } from './quantity.js';

type Operator = Exclude<BinaryOperator, '&&' | '||'>;

const LAST_PLACE = Rational.ofDecimal(1n);
/** In characters. A result that is longer, as fractions get when they are multiplied again and again, is forgotten. */
const LONGEST_FORM = 400;
const WORK_PER_OPERATION = 8;

/** What a calculator needs from the clause that it runs in. */
export interface Surroundings {
  /** The clause fails. `cause` can follow "because". */
  fail(cause: string): never;
  /** Whether to follow rounding, the lengths of agreed months and mixed types here, or to take the ideal view. */
  isStrictHere(): boolean;
}

export class Calculator {
  readonly estimates: Estimates;

  constructor(
    private readonly layout: Layout,
    private readonly branch: Branch,
    private readonly clause: Surroundings,
  ) {
    this.estimates = new Estimates(layout, branch);
  }

  /** Any value of the type. `unknown` gives one unknown for each part of it. */
  any(type: Quantity['type'], unknown: (part: string) => Linear = () => this.branch.fresh()): Quantity {
    const hasMonths = isLength({ type }) && this.clause.isStrictHere();
    return quantity(type, unknown(''), hasMonths ? unknown(' in months') : Linear.ZERO);
  }

  isTrue(value: Quantity): boolean {
    return this.branch.holds(positive(value.size));
  }

  /** The value as a variable of the type holds it. */
  conform(value: Quantity, type: DataType): Quantity {
    if (value.type === type) return value;
    if (value.type === 'number' && type === 'span') return quantity(type, value.size.times(this.layout.unitMs));
    if (value.type === 'duration' && type === 'span') return { ...value, type };
    if (type === 'duration' && (value.type === 'number' || value.type === 'span')) return this.asDuration(value);
    this.mayFail();
    return this.any(type);
  }

  apply(operator: Operator, a: Quantity, b: Quantity): Quantity {
    this.branch.work.charge(WORK_PER_OPERATION * (1 + a.size.terms.length + b.size.terms.length));
    const result = this.applyExactly(operator, a, b) ?? this.applyToUnknowns(operator, a, b);
    const length = result.size.key.length + result.months.key.length;
    this.branch.work.charge(length >> 2);
    return length > LONGEST_FORM ? quantity(result.type, this.branch.fresh(), this.forgotten(result.months)) : result;
  }

  negate({ type, size, months }: Quantity): Quantity {
    return quantity(type, size.negated(), months.negated());
  }

  /** What leaves a holder of `held` when `amount` is asked for. An asset may have no decimals at all. */
  roundedDown(amount: Linear, held: Linear, group: string): Linear {
    if ((amount.isConstant && amount.constant.isWhole) || !this.clause.isStrictHere()) return amount;
    const rounded = this.estimates.cut(group, amount, Rational.ONE);
    if (this.branch.knows(atLeast(amount, held))) this.branch.require([atLeast(rounded, held)]);
    return rounded;
  }

  private forgotten(form: Linear): Linear {
    return form.isConstant ? form : this.branch.fresh();
  }

  private applyToUnknowns(operator: Operator, a: Quantity, b: Quantity): Quantity {
    if (operator === '^') return this.any('text');
    if (operator === '+') return this.add(a, b);
    if (operator === '-') return this.subtract(a, b);
    if (operator === '*') return a.type === 'number' ? this.multiply(b, a) : this.multiply(a, b);
    if (operator === '/') return this.divide(a, b);
    return truth(this.compare(operator, a, b));
  }

  private applyExactly(operator: Operator, a: Quantity, b: Quantity): Quantity | undefined {
    const [left, right] = [scalarOf(a, this.layout), scalarOf(b, this.layout)];
    if (left === undefined || right === undefined) return undefined;
    try {
      const unit = { months: 0, ms: Number(this.layout.unitMs.numerator) };
      const result = applyBinary(OPCODES[operator], left, right, unit);
      if (typeof result === 'string') this.branch.work.charge(result.length >> 4);
      return quantityOf(result, this.layout);
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      this.branch.work.charge(10 * WORK_PER_OPERATION);
      return this.clause.fail(error.message.charAt(0).toLowerCase() + error.message.slice(1, -1));
    }
  }

  private add(a: Quantity, b: Quantity): Quantity {
    if (b.type === 'instant' && a.type !== 'instant') return this.add(b, a);
    if (a.type === 'number' && b.type === 'number') return quantity('number', a.size.plus(b.size));
    if (b.type !== 'number' && !isLength(b)) return this.lost();
    if (a.type === 'instant') {
      const { size, months } = this.asDuration(b);
      return quantity('instant', a.size.plus(size).plus(this.estimates.lengthOf(months, a.size)));
    }
    if (a.type !== 'number' && !isLength(a)) return this.lost();
    const type = a.type === 'duration' || b.type === 'duration' ? 'duration' : 'span';
    const [left, right] = [this.conform(a, type), this.conform(b, type)];
    const sum = left.size.plus(right.size);
    // A span that turns out to be a duration cuts a number that is added to it.
    const isWhole = (operand: Quantity, { size }: Quantity): boolean =>
      operand.type === 'number' && size.isConstant && size.constant.isWhole;
    const isExact = type === 'duration' || isWhole(a, left) || isWhole(b, right) || !this.clause.isStrictHere();
    const size = isExact ? sum : sum.plus(this.estimates.roundingError(left.size, right.size));
    return quantity(type, size, left.months.plus(right.months));
  }

  private subtract(a: Quantity, b: Quantity): Quantity {
    if (b.type !== 'instant') return this.add(a, this.negate(b));
    return a.type === 'instant' ? quantity('duration', a.size.minus(b.size)) : this.lost();
  }

  private multiply(a: Quantity, factor: Quantity): Quantity {
    if (factor.type !== 'number' || (a.type !== 'number' && !isLength(a))) return this.lost();
    if (factor.size.isConstant) return this.scale(a, factor.size.constant);
    if (!a.months.isZero) return this.inexactMonths(a);
    if (!a.size.isConstant && a.type === 'number') return quantity(a.type, this.estimates.product(a.size, factor.size));
    const exact = a.size.isConstant ? factor.size.times(a.size.constant) : this.estimates.product(a.size, factor.size);
    const isExact = a.type === 'number' && a.size.constant.isWhole;
    return quantity(a.type, isExact ? exact : this.cutAs(a, exact));
  }

  private divide(a: Quantity, b: Quantity): Quantity {
    const isZero = (form: Linear): boolean => this.branch.holds(equal(form, Linear.ZERO));
    if (isZero(b.size) && isZero(b.months)) this.clause.fail('it divides by zero');
    if (b.type === 'number' && (a.type === 'number' || isLength(a))) {
      if (b.size.isConstant) return this.scale(a, Rational.ONE.over(b.size.constant));
      if (!a.months.isZero) return this.inexactMonths(a);
      const quotient = this.estimates.quotient(a.size, b.size);
      return quantity(a.type, a.type === 'number' ? quotient : this.cutAs(a, quotient));
    }
    if (a.type !== 'duration' || b.type !== 'duration' || !a.months.isZero || !b.months.isZero) return this.lost();
    if (!b.size.isConstant) return quantity('number', this.estimates.quotient(a.size, b.size));
    return quantity('number', this.cut('number', a.size.times(Rational.ONE.over(b.size.constant)), LAST_PLACE));
  }

  private scale(a: Quantity, factor: Rational): Quantity {
    const [size, months] = [a.size.times(factor), a.months.times(factor)];
    if (factor.isWhole) return quantity(a.type, size, months);
    if (!months.isConstant) this.mayFail();
    else if (!months.constant.isWhole) this.clause.fail('it takes a fraction of a month');
    return quantity(a.type, this.cutAs(a, size), months);
  }

  private inexactMonths({ type }: Quantity): Quantity {
    this.mayFail();
    return quantity(type, this.branch.fresh(), this.branch.fresh());
  }

  private compare(operator: Operator, a: Quantity, b: Quantity): boolean {
    if (a.type !== b.type || a.type === 'lost' || a.type === 'open' || a.type === 'span') this.mayFail();
    if (a.type !== b.type || a.type === 'lost') {
      const areLengths = [a, b].every((each) => isLength(each) || each.type === 'number');
      return areLengths
        ? this.compare(operator, this.conform(a, 'span'), this.conform(b, 'span'))
        : this.branch.either();
    }
    if (a.type === 'bool') return (this.isTrue(a) === this.isTrue(b)) === (operator === '==');
    const [more, less] = operator.startsWith('<') ? [b, a] : [a, b];
    const [size, months] = [more.size.minus(less.size), more.months.minus(less.months)];
    if (operator === '==' || operator === '!=') {
      return [size, months].every((form) => this.branch.holds(equal(form, Linear.ZERO))) === (operator === '==');
    }
    const relation = operator.endsWith('=') ? '>=' : '>';
    if (months.isZero) return this.branch.holds(constraint(size, relation));
    const [least, most] = this.estimates.extremesOf(months);
    const holds = this.branch.holds(constraint(size.plus(least), relation));
    if (!holds && this.branch.holds(constraint(size.plus(most), relation))) {
      this.clause.fail('how two durations compare depends on the month');
    }
    const isUnequal = holds === (relation === '>');
    if (isUnequal && this.clause.isStrictHere() && !this.branch.holds(equal(months, Linear.ZERO))) {
      // Both are durations then, which count whole milliseconds.
      this.branch.require([atLeast(holds ? size.plus(least) : size.plus(most).negated(), Linear.ONE)]);
    }
    return holds;
  }

  private asDuration({ type, size, months }: Quantity): Quantity {
    const hasMonths = (): boolean =>
      this.estimates.isConstrained(months) && !this.branch.holds(equal(months, Linear.ZERO));
    if (type === 'duration' || hasMonths()) return quantity('duration', size, months);
    const exact = type === 'number' ? size.times(this.layout.unitMs) : size;
    if (!exact.isConstant) return quantity('duration', this.cut('time', exact, Rational.ONE), months);
    return quantity('duration', Linear.of(exact.constant.numerator / exact.constant.denominator), months);
  }

  private cutAs({ type }: Quantity, exact: Linear): Linear {
    if (type === 'number') return this.cut(type, exact, LAST_PLACE);
    // How a span is cut depends on what it turns out to be, so no two such cuts need agree.
    return this.cut(type === 'span' ? `span ${this.branch.fresh().key}` : 'time', exact, Rational.ONE);
  }

  private cut(kind: string, exact: Linear, step: Rational): Linear {
    return this.clause.isStrictHere() ? this.estimates.cut(kind, exact, step) : exact;
  }

  private lost(): Quantity {
    this.mayFail();
    return this.any('lost');
  }

  private mayFail(): void {
    if (this.clause.isStrictHere() && this.branch.either()) this.clause.fail('its values do not fit together');
  }
}
