// Recurring deadlines. A series is one pending deadline, which moves on by a period each time that it is settled.
import type { EventClause, Series as SeriesSource } from '../../language/check/contract.js';
import { statementsIn } from '../../language/check/walk.js';
import { DAY_MS, MINUTE_MS } from '../../protocol/values/duration.js';
import { atLeast, equal, positive } from '../linear/constraint.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { ClauseRun } from './clause-run.js';
import type { Pending, Series } from './configuration.js';
import { isFixedForm } from './layout.js';
import { type Quantity, quantity } from './quantity.js';

const MOST_OUTLAYS = 2;
const DAY = Rational.of(DAY_MS);
const TWO = Linear.of(2);

/** Undefined where it has no occurrence. */
export function startSeries(
  event: EventClause,
  source: SeriesSource,
  first: Linear,
  run: ClauseRun,
): Series | undefined {
  const { calculator, branch } = run;
  const period = checkedPeriod(calculator.conform(run.evaluate(source.period), 'duration'), run);
  const bound = calculator.conform(run.evaluate(source.bound), source.ends === 'times' ? 'number' : 'instant').size;
  const origin = { first, passed: 0 };
  if (source.ends === 'until')
    return run.usually(atLeast(bound, first))
      ? { period, end: bound, left: undefined, outlays: [], origin }
      : undefined;

  if (!run.usually(atLeast(bound, Linear.ONE))) {
    if (!branch.holds(equal(bound, Linear.ZERO))) run.fail('the count of a series is not a whole number from 0 up');
    return undefined;
  }
  const end = occurrence(first, period, bound.minus(Linear.ONE), run);
  branch.require([atLeast(end, first)]);
  const outlays = outlaysOf(event, run).map((each) => ({
    each,
    rest: calculator.apply('*', quantity('number', bound), quantity('number', each)).size,
  }));
  return { period, end, left: bound, outlays, origin };
}

/** The series at its next occurrence, if it has one. */
export function restOfSeries({ event, due }: Pending, series: Series, run: ClauseRun): Pending[] {
  const { branch } = run;
  const { period, end, left, outlays, origin } = series;
  if (left && !branch.holds(atLeast(left, TWO))) {
    branch.require([equal(left, Linear.ONE), equal(due, end), ...outlays.map(({ each, rest }) => equal(rest, each))]);
    return [];
  }
  const next = origin
    ? occurrence(origin.first, period, Linear.of(origin.passed + 1), run)
    : due.plus(anyLengthOf(period, run));
  branch.require([atLeast(next, due)]);
  if (left) branch.require([atLeast(end, next)]);
  else if (!branch.holds(atLeast(end, next))) return [];
  const lessened = outlays.map(({ each, rest }) => ({ each, rest: rest.minus(each) }));
  for (const { each, rest } of lessened)
    if (branch.knows(atLeast(each, Linear.ZERO))) branch.require([atLeast(rest, each)]);
  const moved = {
    left: left?.minus(Linear.ONE),
    outlays: lessened,
    origin: origin && { ...origin, passed: origin.passed + 1 },
  };
  return [{ event, due: next, series: { period, end, ...moved } }];
}

function checkedPeriod(period: Quantity, run: ClauseRun): Quantity {
  const { size, months, days } = period;
  const hasMonths = run.branch.holds(positive(months));
  const least = Linear.of(hasMonths ? 0 : MINUTE_MS);
  if (!run.branch.holds(atLeast(months, Linear.ZERO)) || !run.usually(atLeast(size, least)))
    run.fail('the period of a series is under a minute');
  if (days.isZero || !run.follows('zoned')) return { ...period, days: Linear.ZERO };
  // The machine counts a period such as `1D - 1h` in hours alone, so only a plain one is sure to keep its days.
  const isPlain = size.key === days.times(DAY).key;
  return { ...period, days: isPlain ? days : run.branch.fresh() };
}

function occurrence(first: Linear, period: Quantity, count: Linear, { calculator }: ClauseRun): Linear {
  return calculator.later(first, calculator.repeated(period, count));
}

/** From one occurrence to the next. Both count from the first, so this is not the period as counted from the earlier. */
function anyLengthOf(period: Quantity, { calculator, branch }: ClauseRun): Linear {
  const start = branch.fresh();
  return calculator.later(start, period).minus(start);
}

/** The fixed amounts that it takes from assets. A constant one needs no help, as its multiples are linear. */
function outlaysOf({ body }: EventClause, run: ClauseRun): Linear[] {
  const statements = statementsIn(body);
  run.branch.work.charge(statements.length >> 2);
  return statements
    .flatMap((each) => (each.kind === 'move' && each.amount ? [each.amount] : []))
    .slice(0, MOST_OUTLAYS)
    .flatMap((amount) => run.foreseen(amount) ?? [])
    .filter((form) => isFixedForm(form) && !form.isConstant);
}
