// The language's operators on quantities. Known values go to the machine's own operators, so the two cannot differ.
import { OPCODES } from '../../language/emit/codegen.js';
import type { DataType } from '../../language/check/contract.js';
import type { BinaryOperator } from '../../language/read/syntax.js';
import { refusalOf, StipulaError } from '../../protocol/errors.js';
import { canonicalText, durationOperand, type Scalar } from '../../svm/values/operand.js';
import { applyBinary } from '../../svm/values/operators.js';
import { atLeast, constraint, equal, positive } from '../linear/constraint.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Branch } from './branch.js';
import { Estimates, MEAN_MONTH } from './estimates.js';
import type { Layout } from './layout.js';
import { isLength, type Quantity, quantity, quantityOf, scalarOf, storyScalarOf, truth } from './quantity.js';
import type { View } from './view.js';

type Operator = Exclude<BinaryOperator, '&&' | '||'>;

const LAST_PLACE = Rational.ofDecimal(1n);
/** In characters. A result that is longer, as fractions get when they are multiplied again and again, is forgotten. */
const LONGEST_FORM = 400;
const WORK_PER_OPERATION = 8;

/** What a calculator needs from the clause that it runs in. */
export interface Surroundings {
  /** The clause fails. `cause` can follow "because". */
  fail(cause: string): never;
  /** Whether the search follows all that the view does. */
  follows(view: View): boolean;
  takesMonthsForEven(): boolean;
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
    const hasMonths = isLength({ type }) && this.clause.follows('strict');
    const days = hasMonths && this.clause.follows('zoned') ? unknown(' in days') : Linear.ZERO;
    return quantity(type, unknown(''), hasMonths ? unknown(' in months') : Linear.ZERO, days);
  }

  isTrue(value: Quantity): boolean {
    return this.branch.holds(positive(value.size));
  }

  /** The value as a variable of the type holds it. */
  conform(value: Quantity, type: DataType): Quantity {
    if (value.type === type) return value;
    if (value.type === 'number' && type === 'span') return this.inUnits(type, value.size);
    if (value.type === 'duration' && type === 'span') return { ...value, type };
    if (type === 'duration' && (value.type === 'number' || value.type === 'span')) return this.asDuration(value);
    this.mayFail();
    return this.any(type);
  }

  apply(operator: Operator, a: Quantity, b: Quantity): Quantity {
    this.branch.work.charge(WORK_PER_OPERATION * (1 + a.size.terms.length + b.size.terms.length));
    const result = this.applyExactly(operator, a, b) ?? this.applyToUnknowns(operator, a, b);
    const length = result.size.key.length + result.months.key.length + result.days.key.length;
    this.branch.work.charge(length >> 2);
    if (length <= LONGEST_FORM) return result;
    return quantity(result.type, this.branch.fresh(), this.forgotten(result.months), this.forgotten(result.days));
  }

  negate({ type, size, months, days }: Quantity): Quantity {
    return quantity(type, size.negated(), months.negated(), days.negated());
  }

  /** What leaves a holder of `held` when `amount` is asked for. An asset may have no decimals at all. */
  roundedDown(amount: Linear, held: Linear, group: string): Linear {
    if ((amount.isConstant && amount.constant.isWhole) || !this.clause.follows('strict')) return amount;
    const rounded = this.estimates.cut(group, amount, Rational.ONE);
    if (this.branch.knows(atLeast(amount, held))) this.branch.require([atLeast(rounded, held)]);
    return rounded;
  }

  private forgotten(form: Linear): Linear {
    return form.isConstant ? form : this.branch.fresh();
  }

  private applyToUnknowns(operator: Operator, a: Quantity, b: Quantity): Quantity {
    if (operator === '^') return this.opaque('join', 'text', [a, b], (sides) => sides.map(canonicalText).join(''));
    if (operator === '+') return this.add(a, b);
    if (operator === '-') return this.subtract(a, b);
    if (operator === '*') return a.type === 'number' ? this.multiply(b, a) : this.multiply(a, b);
    if (operator === '/') return this.divide(a, b);
    return truth(this.compare(operator, a, b));
  }

  private applyExactly(operator: Operator, a: Quantity, b: Quantity): Quantity | undefined {
    const [left, right] = [scalarOf(a, this.layout), scalarOf(b, this.layout)];
    if (left === undefined || right === undefined) return undefined;
    const movesAnInstant = '+-'.includes(operator) && (a.type === 'instant') !== (b.type === 'instant');
    if (movesAnInstant && (this.clause.follows('zoned') || this.clause.takesMonthsForEven())) return undefined;
    const unit = { months: 0, ms: Number(this.layout.unitMs.numerator) };
    return this.byMachine(() => applyBinary(OPCODES[operator], left, right, unit));
  }

  /** An unknown for what `compute` makes of the operands. A story, which comes to know them, gets the true value. */
  opaque(name: string, type: DataType, operands: Quantity[], compute: (values: Scalar[]) => Scalar): Quantity {
    const { layout, estimates } = this;
    const forms = operands.flatMap(({ size, months }) => [size, months]);
    const result = estimates.estimate(`${name} ${operands.map((each) => each.type).join()}`, forms, (unknown) =>
      estimates.definitions.push((valueOf) => {
        const values = operands.map((each) => storyScalarOf(each, valueOf, layout));
        if (!values.every((value) => value !== undefined)) return undefined;
        let definition = positive(Linear.ZERO);
        refusalOf(() => void (definition = equal(unknown, quantityOf(compute(values), layout).size)));
        return definition;
      }),
    );
    return quantity(type, result);
  }

  /** The duration, a whole number of times. Unlike a product, that is never cut and never fails. */
  repeated({ size, months, days }: Quantity, count: Linear): Quantity {
    const times = (form: Linear): Linear => {
      if (count.isConstant) return form.times(count.constant);
      return form.isConstant ? count.times(form.constant) : this.estimates.product(form, count);
    };
    return quantity('duration', times(size), times(months), times(days));
  }

  /** What the machine computes. Where it fails, the clause does. */
  byMachine(compute: () => Scalar): Quantity {
    try {
      const result = compute();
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
    if (a.type === 'instant') return quantity('instant', this.later(a.size, this.asDuration(b)));
    if (a.type !== 'number' && !isLength(a)) return this.lost();
    const type = a.type === 'duration' || b.type === 'duration' ? 'duration' : 'span';
    const [left, right] = [this.conform(a, type), this.conform(b, type)];
    const sum = left.size.plus(right.size);
    // A span that turns out to be a duration cuts a number that is added to it.
    const isWhole = (operand: Quantity, { size }: Quantity): boolean =>
      operand.type === 'number' && size.isConstant && size.constant.isWhole;
    const isExact = type === 'duration' || isWhole(a, left) || isWhole(b, right) || !this.clause.follows('strict');
    const size = isExact ? sum : sum.plus(this.estimates.roundingError(left.size, right.size));
    return quantity(type, size, left.months.plus(right.months), left.days.plus(right.days));
  }

  /** The instant that lies a duration after `start`. */
  later(start: Linear, { size, months, days }: Quantity): Linear {
    if (!months.isZero && this.clause.takesMonthsForEven()) return start.plus(size).plus(months, MEAN_MONTH);
    const isZoned = !(months.isZero && days.isZero) && this.clause.follows('zoned');
    const length = this.estimates.lengthOf(months, start, isZoned);
    const end = start.plus(size).plus(length);
    return isZoned ? end.plus(this.estimates.clockChange(start, length, days)) : end;
  }

  private subtract(a: Quantity, b: Quantity): Quantity {
    if (b.type !== 'instant') return this.add(a, this.negate(b));
    return a.type === 'instant' ? quantity('duration', a.size.minus(b.size)) : this.lost();
  }

  private multiply(a: Quantity, factor: Quantity): Quantity {
    if (factor.type !== 'number' || (a.type !== 'number' && !isLength(a))) return this.lost();
    if (factor.size.isConstant) return this.scale(a, factor.size.constant);
    if (!a.months.isZero && !a.months.isConstant) return this.inexactMonths(a);
    if (!a.months.isZero) this.mayFail();
    if (!a.size.isConstant && a.type === 'number') return quantity(a.type, this.estimates.product(a.size, factor.size));
    const exact = a.size.isConstant ? factor.size.times(a.size.constant) : this.estimates.product(a.size, factor.size);
    const isExact = a.size.isZero || (a.type === 'number' && a.size.constant.isWhole);
    const months = factor.size.times(a.months.constant);
    return quantity(a.type, isExact ? exact : this.cutAs(a, exact), months, this.daysOf('times', a, factor.size));
  }

  private divide(a: Quantity, b: Quantity): Quantity {
    const isZero = (form: Linear): boolean => this.branch.holds(equal(form, Linear.ZERO));
    if (isZero(b.size) && isZero(b.months)) this.clause.fail('it divides by zero');
    if (b.type === 'number' && (a.type === 'number' || isLength(a))) {
      if (b.size.isConstant) return this.scale(a, Rational.ONE.over(b.size.constant));
      if (!a.months.isZero) return this.inexactMonths(a);
      const quotient = this.estimates.quotient(a.size, b.size);
      if (a.type === 'number') return quantity(a.type, quotient);
      return quantity(a.type, this.cutAs(a, quotient), Linear.ZERO, this.daysOf('over', a, b.size));
    }
    if (a.type !== 'duration' || b.type !== 'duration') return this.lost();
    if (isZero(a.months) && isZero(b.months)) return this.ratio(a.size, b.size);
    if (isZero(a.size) && isZero(b.size)) return this.ratio(a.months, b.months);
    return this.clause.fail('it divides days or hours by months or years, whose length varies');
  }

  private ratio(a: Linear, b: Linear): Quantity {
    if (!b.isConstant) return quantity('number', this.estimates.quotient(a, b));
    return quantity('number', this.cut('number', a.times(Rational.ONE.over(b.constant)), LAST_PLACE));
  }

  private scale(a: Quantity, factor: Rational): Quantity {
    const [size, months] = [a.size.times(factor), a.months.times(factor)];
    if (factor.isWhole) return quantity(a.type, size, months, a.days.times(factor));
    if (!months.isConstant) this.mayFail();
    else if (!months.constant.isWhole) this.clause.fail('it takes a fraction of a month');
    return quantity(a.type, this.cutAs(a, size), months, this.daysOf('times', a, Linear.of(factor)));
  }

  /** The calendar days that are left of a duration that is scaled. Nothing is known of them but that they are the same each time. */
  private daysOf(operation: 'times' | 'over', { days }: Quantity, factor: Linear): Linear {
    if (days.isZero || !this.clause.follows('zoned')) return Linear.ZERO;
    return this.estimates.estimate(`days ${operation}`, [days, factor]);
  }

  /** That many of the contract's time unit. */
  private inUnits(type: 'span' | 'duration', count: Linear): Quantity {
    const { unitMs } = this.layout;
    const unit = quantityOf(durationOperand({ months: 0, ms: unitMs.toSafeInteger() }), this.layout);
    return quantity(type, count.times(unitMs), Linear.ZERO, this.daysOf('times', unit, count));
  }

  private inexactMonths({ type }: Quantity): Quantity {
    this.mayFail();
    return quantity(type, this.branch.fresh(), this.branch.fresh(), this.branch.fresh());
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
    if (isUnequal && this.clause.follows('strict') && !this.branch.holds(equal(months, Linear.ZERO))) {
      // Both are durations then, which count whole milliseconds.
      this.branch.require([atLeast(holds ? size.plus(least) : size.plus(most).negated(), Linear.ONE)]);
    }
    return holds;
  }

  private asDuration(value: Quantity): Quantity {
    const { type, size, months, days } = value.type === 'number' ? this.inUnits('span', value.size) : value;
    const hasMonths = (): boolean =>
      this.estimates.isConstrained(months) && !this.branch.holds(equal(months, Linear.ZERO));
    if (type === 'duration' || hasMonths()) return quantity('duration', size, months, days);
    if (!size.isConstant) return quantity('duration', this.cut('time', size, Rational.ONE), months, days);
    return quantity('duration', Linear.of(size.constant.numerator / size.constant.denominator), months, days);
  }

  private cutAs({ type }: Quantity, exact: Linear): Linear {
    if (type === 'number') return this.cut(type, exact, LAST_PLACE);
    // How a span is cut depends on what it turns out to be, so no two such cuts need agree.
    return this.cut(type === 'span' ? `span ${this.branch.fresh().key}` : 'time', exact, Rational.ONE);
  }

  private cut(kind: string, exact: Linear, step: Rational): Linear {
    return this.clause.follows('strict') ? this.estimates.cut(kind, exact, step) : exact;
  }

  lost(): Quantity {
    this.mayFail();
    return this.any('lost');
  }

  /** For what fails only with values that the ideal view leaves out. */
  mayFail(): void {
    if (this.clause.follows('strict') && this.branch.either()) this.clause.fail('its values do not fit together');
  }
}
