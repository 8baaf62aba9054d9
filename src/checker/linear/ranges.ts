import type { Work } from '../work.js';
import type { Constraint } from './constraint.js';
import type { Linear, Unknown } from './linear.js';
import type { Rational } from './rational.js';

/** The bounds that a region states on single unknowns. They settle many constraints without any elimination. */
export class Ranges {
  private readonly least = new Map<Unknown, Rational>();
  private readonly most = new Map<Unknown, Rational>();

  constructor(region: readonly Constraint[], work: Work) {
    work.charge(1 + (region.length >> 1));
    for (const { form, relation } of region) {
      const [term, other] = form.terms;
      if (!term || other) continue;
      if (term.factor.sign > 0) this.least.set(term.unknown, form.constant.negated());
      if (term.factor.sign < 0) this.most.set(term.unknown, form.constant);
      if (relation === '==') this.most.set(term.unknown, form.constant.negated());
    }
  }

  /** Whether it holds with room to spare everywhere within the ranges. */
  prove(claim: Constraint): boolean {
    return claim.relation !== '==' && this.extremeSign(claim, -1) > 0;
  }

  refute(claim: Constraint): boolean {
    return this.extremeSign(claim, 1) < 0;
  }

  /** The sign of the form's largest value, for 1, or smallest, for -1. Without such a value it is `side`. */
  private extremeSign({ form }: Constraint, side: number): number {
    return this.extreme(form, side)?.sign ?? side;
  }

  /** The form's largest value, for 1, or smallest, for -1, if it has one. */
  extreme(form: Linear, side: number): Rational | undefined {
    let sum = form.constant;
    for (const { unknown, factor } of form.terms) {
      const bound = (factor.sign === side ? this.most : this.least).get(unknown);
      if (!bound) return undefined;
      sum = sum.plus(bound.times(factor));
    }
    return sum;
  }
}
