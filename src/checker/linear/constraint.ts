import type { Linear, Unknown } from './linear.js';
import { Rational } from './rational.js';

export type Relation = '>=' | '>' | '==';

/** `form relation 0`, scaled so that its smallest factor is 1 or -1. An equation's first factor is above 0. */
export interface Constraint {
  form: Linear;
  relation: Relation;
}

export function constraint(form: Linear, relation: Relation): Constraint {
  const first = form.terms[0]?.factor ?? Rational.ONE;
  // Whole numbers are far cheaper than fractions, and this mostly leaves them whole.
  let least = first.magnitude();
  for (const { factor } of form.terms) if (factor.magnitude().compare(least) < 0) least = factor.magnitude();
  const scale = relation === '==' && first.sign < 0 ? least.negated() : least;
  return { form: scale.isOne ? form : form.times(Rational.ONE.over(scale)), relation };
}

export function atLeast(a: Linear, b: Linear): Constraint {
  return constraint(a.minus(b), '>=');
}

export function above(a: Linear, b: Linear): Constraint {
  return constraint(a.minus(b), '>');
}

export function equal(a: Linear, b: Linear): Constraint {
  return constraint(a.minus(b), '==');
}

export function positive(form: Linear): Constraint {
  return constraint(form, '>');
}

/** The ways in which it can be false. */
export function negations({ form, relation }: Constraint): Constraint[] {
  const below = constraint(form.negated(), relation === '>' ? '>=' : '>');
  return relation === '==' ? [below, positive(form)] : [below];
}

export function asInequalities(each: Constraint): Constraint[] {
  return each.relation === '==' ? [constraint(each.form, '>='), constraint(each.form.negated(), '>=')] : [each];
}

/** Undefined while it has unknowns. */
export function truthOf({ form, relation }: Constraint): boolean | undefined {
  if (!form.isConstant) return undefined;
  return form.constant.sign === 0 ? relation !== '>' : form.constant.sign > 0 && relation !== '==';
}

/** Whether `a` says all that `b` does about the same sum of unknowns. */
export function isAsTight(a: Constraint, b: Constraint): boolean {
  if (a.form.direction !== b.form.direction) return false;
  const order = a.form.constant.compare(b.form.constant);
  if (b.relation === '==') return a.relation === '==' && order === 0;
  return order < 0 || (order === 0 && (a.relation === '>' || b.relation === '>='));
}

export function substituted(each: Constraint, valueOf: (unknown: Unknown) => Linear | undefined): Constraint {
  const form = each.form.substitute(valueOf);
  return form === each.form ? each : constraint(form, each.relation);
}
