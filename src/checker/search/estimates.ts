// What is not linear: products, rounding and calendar months. Each gets an unknown, with bounds that always hold.
import { DAY_MS, HOUR_MS } from '../../protocol/values/duration.js';
import { addDuration } from '../../protocol/values/time.js';
import { lengthOfMonths } from '../../svm/values/month-lengths.js';
import { above, atLeast, type Constraint, equal } from '../linear/constraint.js';
import { Linear } from '../linear/linear.js';
import { Ranges } from '../linear/ranges.js';
import { Rational } from '../linear/rational.js';
import type { Branch } from './branch.js';
import { isFixedForm, type Layout } from './layout.js';

const SHORTEST_MONTH = Rational.of(28 * DAY_MS);
const LONGEST_MONTH = Rational.of(31 * DAY_MS);
/** 400 years have 4,800 months and 146,097 days. */
export const MEAN_MONTH = Rational.of((146_097 * DAY_MS) / 4_800);
/** Between the offsets of one zone. Most differ by an hour, and those of Antarctica/Troll by two. */
export const LARGEST_CLOCK_CHANGE = Linear.of(2 * HOUR_MS);
const LEAST_LENGTH = 'least length';
const OF_THE_CALENDAR = [LEAST_LENGTH, 'greatest length', 'months', 'clock change'];

type Extremes = [least: Linear, most: Linear];

/** The exact meaning of an estimate, for a story. Undefined until enough of the unknowns have values. */
export type Definition = (valueOf: (form: Linear) => Rational | undefined) => Constraint | undefined;

export class Estimates {
  readonly definitions: Definition[] = [];
  private readonly known = new Map<string, Linear>();
  private readonly cuts: { exact: Linear; result: Linear }[] = [];
  private readonly stretches: { start: Linear; months: Linear; length: Linear }[] = [];
  private readonly zonedStretches: { start: Linear; onCalendar: Linear; real: Linear }[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly branch: Branch,
  ) {}

  product(a: Linear, b: Linear): Linear {
    return this.estimate('product', a.key < b.key ? [a, b] : [b, a], (result) => {
      this.definitions.push((valueOf) => {
        const [left, right] = [valueOf(a), valueOf(b)];
        return left ? equal(result, b.times(left)) : right && equal(result, a.times(right));
      });
      if (!this.areNotNegative(a, b)) return;
      this.branch.require([atLeast(result, Linear.ZERO), ...this.scaled(result, a, b), ...this.scaled(result, b, a)]);
    });
  }

  /** The divisor is not zero. */
  quotient(a: Linear, b: Linear): Linear {
    return this.estimate('quotient', [a, b], (result) => {
      this.definitions.push((valueOf) => {
        const divisor = valueOf(b);
        return divisor && equal(result.times(divisor), a);
      });
      if (!this.areNotNegative(a, b)) return;
      const shrinks = this.branch.knows(atLeast(b, Linear.ONE));
      this.branch.require([atLeast(result, Linear.ZERO), ...(shrinks ? [atLeast(a, result)] : [])]);
    });
  }

  /** `exact`, cut toward zero by less than `step`. Cuts of one `kind` are made in the same way. */
  cut(kind: string, exact: Linear, step: Rational): Linear {
    const { branch } = this;
    return this.estimate(`${kind} cut`, [exact], (result) => {
      const bounds = this.areNotNegative(exact)
        ? [atLeast(exact, result), atLeast(result, Linear.ZERO)]
        : [above(exact.plus(Linear.of(step)), result)];
      branch.require([above(result.plus(Linear.of(step)), exact), ...bounds]);
      if (kind !== 'time') return;
      for (const other of this.cuts) {
        if (branch.knows(atLeast(exact, other.exact))) branch.require([atLeast(result, other.result)]);
        if (branch.knows(atLeast(other.exact, exact))) branch.require([atLeast(other.result, result)]);
      }
      this.cuts.push({ exact, result });
    });
  }

  /** By how much the sum of two lengths is off, where one of them may be cut to whole milliseconds. */
  roundingError(a: Linear, b: Linear): Linear {
    return this.estimate('error in the sum', [a, b], (error) =>
      this.branch.require([above(Linear.ONE, error), above(error, Linear.of(-1))]),
    );
  }

  /** How many milliseconds that many calendar months last from `start`. In a zone, it is not known on which date that falls. */
  lengthOf(months: Linear, start: Linear, isZoned: boolean): Linear {
    if (months.isZero) return months;
    const exactly = (count: Rational, from: Rational): Linear => {
      const startMs = from.toSafeInteger();
      return Linear.of(addDuration(startMs, { months: count.toSafeInteger(), ms: 0 }) - startMs);
    };
    if (months.isConstant && start.isConstant && !isZoned) return exactly(months.constant, start.constant);
    return this.estimate('months', [months, start], (length) => {
      this.definitions.push((valueOf) => {
        const [count, from] = [valueOf(months), valueOf(start)];
        return count && from && equal(length, exactly(count, from));
      });
      if (months.isConstant) this.boundByCalendar(length, months);
      else if (this.isConstrained(months)) this.boundByEarlier(length, months, start);
      this.stretches.push({ start, months, length });
    });
  }

  /** What changes of the clocks add to months that are `length` long and `days` more. A later day still ends later. */
  clockChange(start: Linear, length: Linear, days: Linear): Linear {
    const { branch } = this;
    const onCalendar = length.plus(days, Rational.of(DAY_MS));
    return this.estimate('clock change', [start, onCalendar], (change) => {
      branch.require([atLeast(change, LARGEST_CLOCK_CHANGE.negated()), atLeast(LARGEST_CLOCK_CHANGE, change)]);
      const own = { start, onCalendar, real: onCalendar.plus(change) };
      for (const other of this.zonedStretches.filter((each) => each.start.key === start.key)) {
        for (const [more, less] of [
          [own, other],
          [other, own],
        ] as const)
          if (branch.knows(atLeast(more.onCalendar, less.onCalendar))) branch.require([atLeast(more.real, less.real)]);
      }
      this.zonedStretches.push(own);
    });
  }

  /** The least and the most milliseconds that the machine allows for that many months, where it compares durations. */
  extremesOf(months: Linear): Extremes {
    if (months.isConstant) {
      const { leastMs, mostMs } = lengthOfMonths(months.constant.toSafeInteger());
      return [Linear.of(leastMs), Linear.of(mostMs)];
    }
    // One pair of unknowns serves a difference and its opposite.
    if (months.terms[0]?.factor.sign === -1) {
      const [least, most] = this.extremesOf(months.negated());
      return [most.negated(), least.negated()];
    }
    const [low, high] = this.roughExtremesOf(months);
    const mean = months.times(MEAN_MONTH);
    const least = this.estimate(LEAST_LENGTH, [months], (result) =>
      this.branch.require([atLeast(result, low), atLeast(mean, result)]),
    );
    const most = this.estimate('greatest length', [months], (result) =>
      this.branch.require([atLeast(result, mean), atLeast(high, result)]),
    );
    return [least, most];
  }

  /** To reason about months that nothing else speaks of would split the search and tell it nothing. */
  isConstrained({ terms }: Linear): boolean {
    return terms.some(({ unknown }) => this.branch.constraints.some(({ form }) => form.factorOf(unknown)));
  }

  private roughExtremesOf(months: Linear): Extremes {
    const [short, long] = [months.times(SHORTEST_MONTH), months.times(LONGEST_MONTH)];
    return this.branch.holds(atLeast(months, Linear.ZERO)) ? [short, long] : [long, short];
  }

  /** Unknowns for the extremes slow the search, and tell it something only where a comparison has used them. */
  private boundByCalendar(length: Linear, months: Linear): void {
    const isSharp = months.isConstant || this.wasCompared(months) || this.wasCompared(months.negated());
    const [least, most] = isSharp ? this.extremesOf(months) : this.roughExtremesOf(months);
    this.branch.require([atLeast(length, least), atLeast(most, length)]);
  }

  private wasCompared(months: Linear): boolean {
    const key = keyOf(LEAST_LENGTH, [months]);
    return isFixedForm(months)
      ? this.isConstrained(Linear.unknown(this.layout.fixedUnknown(key, true)))
      : this.known.has(key);
  }

  /** From one start, the months that one stretch has more than another bound how much longer it is. */
  private boundByEarlier(length: Linear, months: Linear, start: Linear): void {
    const earlier = this.stretches.filter((each) => each.start.key === start.key);
    for (const other of [{ months: Linear.ZERO, length: Linear.ZERO }, ...earlier]) {
      this.boundByCalendar(length.minus(other.length), months.minus(other.months));
    }
  }

  /** A whole bound on the factor, such as the 100 of a percentage, holds for the product too, however that is cut. */
  private scaled(result: Linear, whole: Linear, factor: Linear): Constraint[] {
    const { branch } = this;
    if (branch.knows(atLeast(Linear.ONE, factor))) return [atLeast(whole, result)];
    const most = new Ranges(branch.constraints, branch.work).extreme(factor, 1);
    const below = most?.isWhole ? [atLeast(whole.times(most), result)] : [];
    return branch.knows(atLeast(factor, Linear.ONE)) ? [...below, atLeast(result, whole)] : below;
  }

  private areNotNegative(...forms: Linear[]): boolean {
    return forms.every((form) => this.branch.knows(atLeast(form, Linear.ZERO)));
  }

  /** The same operands give the same unknown: within a clause, and in all clauses where they are agreed values. */
  estimate(operation: string, operands: Linear[], bound?: (result: Linear) => void): Linear {
    const key = keyOf(operation, operands);
    let result = this.known.get(key);
    if (result) return result;
    result = operands.every(isFixedForm)
      ? Linear.unknown(this.layout.fixedUnknown(key, OF_THE_CALENDAR.includes(operation)))
      : this.branch.fresh();
    this.known.set(key, result);
    bound?.(result);
    return result;
  }
}

function keyOf(operation: string, operands: Linear[]): string {
  return `${operation} of ${operands.map((each) => each.key).join(' and ')}`;
}
