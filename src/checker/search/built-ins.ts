// The built-in functions on quantities. Known operands go to the machine's own table. For others, the result is an
// unknown with bounds that hold whatever they are.
import { DAY_MS } from '../../protocol/values/duration.js';
import { Meter } from '../../svm/meter.js';
import { applyFunction, type BuiltIn, BUILT_INS, type FunctionName } from '../../svm/values/functions.js';
import type { Scalar } from '../../svm/values/operand.js';
import { above, atLeast, type Constraint, positive } from '../linear/constraint.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Branch } from './branch.js';
import type { Calculator, Surroundings } from './calculator.js';
import { LARGEST_CLOCK_CHANGE } from './estimates.js';
import type { Layout } from './layout.js';
import { type Quantity, quantity, scalarOf } from './quantity.js';

const { ZERO, ONE } = Linear;
const WORK_PER_CALL = 20;
const DAY = Rational.of(DAY_MS);
const MOST_DAYS_IN: Readonly<Record<string, number>> = { day: 1, month: 31, quarter: 92, year: 366 };
const WEEKEND = Linear.of(2 * DAY_MS);
const DAYS_PER_BUSINESS_DAY = Rational.of(7, 5n);

export interface Caller extends Surroundings {
  readonly layout: Layout;
  readonly calculator: Calculator;
  readonly branch: Branch;
  /** Whether to take the ways through the next choice as one. */
  merges(): boolean;
}

interface Call {
  result: Linear;
  /** The sizes of the first two operands. Where there is no second, it is 0. */
  x: Linear;
  y: Linear;
  /** The last operand, where it is a known text. */
  word: string | undefined;
  /** The call reads dates in a calendar that may have holidays and move its clocks. */
  isZoned: boolean;
  caller: Caller;
}

type Bounds = (call: Call) => Constraint[];

const BOUNDS: Readonly<Record<Exclude<FunctionName, 'min' | 'max' | 'abs'>, Bounds>> = {
  round: rounding((error, unit) => between(error.times(Rational.of(2)), unit.negated(), unit)),
  floor: rounding((error, unit) => [atLeast(ZERO, error), above(error, unit.negated())]),
  ceil: rounding((error, unit) => [atLeast(error, ZERO), above(unit, error)]),
  pow: power,
  days(call) {
    const margin = Linear.of(DAY).plus(clockChangeIn(call));
    const error = call.result.times(DAY).minus(call.y.minus(call.x));
    return [above(margin, error), above(error, margin.negated()), ...signOfTimeBetween(call)];
  },
  year_fraction: signOfTimeBetween,
  year: ({ result }) => between(result, ZERO, Linear.of(10_000)),
  month: ({ result }) => between(result, ONE, Linear.of(12)),
  day: ({ result }) => between(result, ONE, Linear.of(31)),
  weekday: ({ result }) => between(result, ONE, Linear.of(7)),
  start_of: (call) => withinUnit(call.x.minus(call.result), call),
  end_of: (call) => withinUnit(call.result.minus(call.x), call),
  business_day({ result, x, word, isZoned }) {
    const way = word === 'following' ? [atLeast(result, x)] : word === 'preceding' ? [atLeast(x, result)] : [];
    return [...way, ...(isZoned ? [] : between(result.minus(x), WEEKEND.negated(), WEEKEND))];
  },
  add_business_days(call) {
    const { result, x, y, isZoned, caller } = call;
    caller.calculator.mayFail();
    const sign = Rational.of(caller.branch.holds(atLeast(y, ZERO)) ? 1 : -1);
    const [way, least] = [result.minus(x).times(sign), y.times(sign).times(DAY)];
    const most = isZoned ? [] : [atLeast(least.times(DAYS_PER_BUSINESS_DAY).plus(WEEKEND), way)];
    return [atLeast(way, ZERO), atLeast(way, least.minus(clockChangeIn(call))), ...most];
  },
  sha256: () => [],
};

export function callBuiltIn(name: FunctionName, operands: Quantity[], caller: Caller): Quantity {
  const { calculator, branch, layout } = caller;
  const { signatures, words, steps }: BuiltIn = BUILT_INS[name];
  branch.work.charge(WORK_PER_CALL);
  const compute = (values: Scalar[]): Scalar => {
    branch.work.charge(steps >> 2);
    return applyFunction(name, values, { calendar: undefined, meter: new Meter() });
  };
  const { takes, gives } = signatures[0] ?? BUILT_INS.pow.signatures[0];
  const isZoned = takes[0] === 'instant' && caller.follows('zoned');
  const values = operands.map((each) => scalarOf(each, layout));
  if (!isZoned && values.every((each) => each !== undefined)) return calculator.byMachine(() => compute(values));

  const [first, second = quantity('number', ZERO)] = operands;
  if (!first) return calculator.lost();
  if (name === 'abs') return extreme('max', first, calculator.negate(first), caller);
  if (name === 'min' || name === 'max') return operands.reduce((kept, next) => extreme(name, kept, next, caller));
  if (operands.some(({ type }, place) => type !== takes[place])) return calculator.lost();
  if (roundsToCents(name, second.size) && !caller.follows('rounded')) return first;
  const word = words?.find((each) => each === values.at(-1));
  if (words && word === undefined) calculator.mayFail();
  const result = calculator.opaque(name, gives, operands, compute);
  branch.require(BOUNDS[name]({ result: result.size, x: first.size, y: second.size, word, isZoned, caller }));
  return result;
}

function extreme(name: 'min' | 'max', a: Quantity, b: Quantity, caller: Caller): Quantity {
  const { calculator, branch } = caller;
  const isPlain = a.type === b.type && ['number', 'instant', 'duration'].includes(a.type);
  if (!isPlain || !a.months.isZero || !b.months.isZero) {
    calculator.mayFail();
    return branch.either() ? a : b;
  }
  const beats = (x: Linear, y: Linear): Constraint => (name === 'max' ? atLeast(x, y) : atLeast(y, x));
  if (a.type === 'duration' || !caller.merges()) return branch.holds(beats(a.size, b.size)) ? a : b;
  const result = calculator.estimates.estimate(name, [a.size, b.size]);
  const marks = [ZERO, a.size, b.size].filter((mark) => [a, b].every(({ size }) => branch.knows(beats(mark, size))));
  branch.require([beats(result, a.size), beats(result, b.size), ...marks.map((mark) => beats(mark, result))]);
  return quantity(a.type, result);
}

/** The ideal view leaves that out, as it does the cut of a payment. Each would leave room for errors that no run has. */
function roundsToCents(name: FunctionName, places: Linear): boolean {
  return ['round', 'floor', 'ceil'].includes(name) && places.isConstant && places.constant.floor() >= 2n;
}

/** `within` bounds the result less the operand, by the size of the last place that is kept. */
function rounding(within: (error: Linear, unit: Linear) => Constraint[]): Bounds {
  return ({ result, x, y, caller: { branch, calculator } }) => {
    const signs = [
      ...(branch.knows(atLeast(x, ZERO)) ? [atLeast(result, ZERO)] : []),
      ...(branch.knows(atLeast(ZERO, x)) ? [atLeast(ZERO, result)] : []),
    ];
    const places = y.isConstant && y.constant.isWhole ? y.constant.numerator : undefined;
    if (places !== undefined && places >= 0n && places <= 18n)
      return [...signs, ...within(result.minus(x), Linear.of(Rational.of(1, 10n ** places)))];
    calculator.mayFail();
    return signs;
  };
}

function power({ result, x, y, caller }: Call): Constraint[] {
  const { branch, calculator } = caller;
  if (!branch.holds(positive(x))) {
    calculator.mayFail();
    return [];
  }
  // The last place of a power may be off, so only the ideal view can tell one that is near 1 from 1.
  const side = (form: Linear): number =>
    [1, -1].find((sign) => branch.knows(atLeast(form.times(Rational.of(sign)), ZERO))) ?? 0;
  const growth = Rational.of(side(x.minus(ONE)) * side(y));
  const change = result.minus(ONE).times(growth);
  if (growth.sign === 0 || caller.follows('strict')) return [atLeast(result, ZERO)];
  const isNotZero = (form: Linear): boolean => branch.knows(positive(form)) || branch.knows(above(ZERO, form));
  return [atLeast(result, ZERO), isNotZero(x.minus(ONE)) && isNotZero(y) ? positive(change) : atLeast(change, ZERO)];
}

/** Where clocks are put back, a later instant can have an earlier date. */
function signOfTimeBetween(call: Call): Constraint[] {
  const { result, x, y, caller } = call;
  if (caller.branch.knows(atLeast(y, x.plus(clockChangeIn(call))))) return [atLeast(result, ZERO)];
  return caller.branch.knows(atLeast(x, y.plus(clockChangeIn(call)))) ? [atLeast(ZERO, result)] : [];
}

function withinUnit(distance: Linear, call: Call): Constraint[] {
  const longest = Linear.of((MOST_DAYS_IN[call.word ?? 'year'] ?? 0) * DAY_MS);
  const change = clockChangeIn(call);
  return [atLeast(distance, change.negated()), above(longest.plus(change), distance)];
}

function clockChangeIn({ isZoned }: Call): Linear {
  return isZoned ? LARGEST_CLOCK_CHANGE : ZERO;
}

function between(form: Linear, least: Linear, most: Linear): Constraint[] {
  return [atLeast(form, least), atLeast(most, form)];
}
