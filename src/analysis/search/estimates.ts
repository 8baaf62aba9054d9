// What is not linear: products, rounding and calendar months. Each gets an unknown, with bounds that always hold.
import { DAY_MS } from '../../protocol/duration.js';
import { addDuration } from '../../protocol/time.js';
import { above, atLeast, type Constraint, equal } from '../linear/constraint.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Branch } from './branch.js';
import { lengthOfMonths } from './calendar.js';
import { isFixedForm, type Layout } from './layout.js';

export const SHORTEST_MONTH = Rational.of(28 * DAY_MS);
export const LONGEST_MONTH = Rational.of(31 * DAY_MS);
const WORK_PER_CALENDAR_LOOKUP = 500;

/** The exact meaning of an estimate, for a story. Undefined until enough of the unknowns have values. */
export type Definition = (valueOf: (form: Linear) => Rational | undefined) => Constraint | undefined;

export class Estimates {
  readonly definitions: Definition[] = [];
  private readonly known = new Map<string, Linear>();
  private readonly cuts: { exact: Linear; result: Linear }[] = [];
  private readonly stretches: { start: Linear; months: Linear; length: Linear }[] = [];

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

  /** How many milliseconds that many calendar months last from `start`. */
  lengthOf(months: Linear, start: Linear): Linear {
    if (months.isZero) return months;
    const exactly = (count: Rational, from: Rational): Linear => {
      const startMs = Number(from.floor());
      return Linear.of(addDuration(startMs, { months: Number(count.floor()), ms: 0 }) - startMs);
    };
    if (months.isConstant && start.isConstant) return exactly(months.constant, start.constant);
    return this.estimate('months', [months, start], (length) => {
      this.definitions.push((valueOf) => {
        const [count, from] = [valueOf(months), valueOf(start)];
        return count && from && equal(length, exactly(count, from));
      });
      if (months.isConstant) this.boundByCalendar(length, months.constant);
      else if (this.isConstrained(months)) this.boundByEarlier(length, months, start);
      this.stretches.push({ start, months, length });
    });
  }

  /** To reason about months that nothing else speaks of would split the search and tell it nothing. */
  isConstrained({ terms }: Linear): boolean {
    return terms.some(({ unknown }) => this.branch.constraints.some(({ form }) => form.factorOf(unknown)));
  }

  private boundByCalendar(length: Linear, months: Rational): void {
    this.branch.work.charge(WORK_PER_CALENDAR_LOOKUP);
    const { leastMs, mostMs } = lengthOfMonths(Number(months.floor()));
    this.branch.require([atLeast(length, Linear.of(leastMs)), atLeast(Linear.of(mostMs), length)]);
  }

  /** From one start, each further month adds 28 to 31 days. */
  private boundByEarlier(length: Linear, months: Linear, start: Linear): void {
    const earlier = this.stretches.filter((each) => each.start.key === start.key);
    for (const other of [{ months: Linear.ZERO, length: Linear.ZERO }, ...earlier]) {
      const [more, longer] = [months.minus(other.months), length.minus(other.length)];
      const [short, long] = [more.times(SHORTEST_MONTH), more.times(LONGEST_MONTH)];
      const isMore = this.branch.holds(atLeast(more, Linear.ZERO));
      this.branch.require([atLeast(longer, isMore ? short : long), atLeast(isMore ? long : short, longer)]);
    }
  }

  private scaled(result: Linear, whole: Linear, factor: Linear): Constraint[] {
    if (this.branch.knows(atLeast(Linear.ONE, factor))) return [atLeast(whole, result)];
    return this.branch.knows(atLeast(factor, Linear.ONE)) ? [atLeast(result, whole)] : [];
  }

  private areNotNegative(...forms: Linear[]): boolean {
    return forms.every((form) => this.branch.knows(atLeast(form, Linear.ZERO)));
  }

  /** The same operands give the same unknown: within a clause, and in all clauses where they are agreed values. */
  private estimate(operation: string, operands: Linear[], bound: (result: Linear) => void): Linear {
    const key = `${operation} of ${operands.map((each) => each.key).join(' and ')}`;
    let result = this.known.get(key);
    if (result) return result;
    result = operands.every(isFixedForm) ? Linear.unknown(this.layout.fixedUnknown(key)) : this.branch.fresh();
    this.known.set(key, result);
    bound(result);
    return result;
  }
}
