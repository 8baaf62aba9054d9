// Gives unknowns values that meet a region, one after another, each as round as its bounds allow.
import { type Constraint, substituted, truthOf } from '../linear/constraint.js';
import { boundsOf, project, type Region } from '../linear/elimination.js';
import { Linear, type Unknown } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Definition } from '../search/estimates.js';
import type { Work } from '../work.js';

export type Values = ReadonlyMap<Unknown, Rational>;

export interface Choice {
  unknown: Unknown;
  /** Tried first, in order. */
  preferred: (values: Values) => Rational[];
  /** From coarse to fine. A value is a multiple of the last. */
  grains: readonly Rational[];
}

interface Attempt {
  values: Values;
  region: Region;
  definitions: readonly Definition[];
}

const MOST_TRIED = 3;

export function valueOf(form: Linear, values: Values): Rational | undefined {
  const known = form.substitute((unknown) => constantOf(values.get(unknown)));
  return known.isConstant ? known.constant : undefined;
}

export function solve(
  choices: readonly Choice[],
  region: Region,
  definitions: readonly Definition[],
  work: Work,
): Values | undefined {
  const stack = [{ attempt: { values: new Map(), region, definitions } as Attempt, next: 0 }];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const attempt = settled(top.attempt, work);
    const choice = choices[top.next];
    const bounds =
      attempt && (choice ? boundsOf(choice.unknown, attempt.region, work) : project(attempt.region, () => false, work));
    if (!attempt || !bounds) continue;
    if (!choice) return attempt.values;
    const known = attempt.values.get(choice.unknown);
    const candidates = known ? [known] : candidatesFor(choice, attempt.values, bounds);
    const fits = (value: Rational): boolean =>
      value.over(choice.grains.at(-1) ?? Rational.ONE).isWhole &&
      bounds.every((each) => truthOf(substituted(each, () => Linear.of(value))));
    const distinct = new Map(candidates.filter(fits).map((value) => [value.toString(), value]));
    for (const value of [...distinct.values()].slice(0, MOST_TRIED).reverse()) {
      work.charge(30 + (attempt.values.size >> 2));
      const values = new Map(attempt.values).set(choice.unknown, value);
      stack.push({ attempt: { ...attempt, values }, next: top.next + 1 });
    }
  }
  return undefined;
}

/** After the preferred values: the bounds themselves, then round values just inside them. */
function candidatesFor({ preferred, grains }: Choice, values: Values, bounds: Region): Rational[] {
  const edges = bounds
    .map(({ form }) => ({ side: form.terms[0]?.factor ?? Rational.ONE, constant: form.constant }))
    .map(({ side, constant }) => ({ isLower: side.sign > 0, at: constant.over(side).negated() }))
    .sort((a, b) => Number(b.isLower) - Number(a.isLower));
  const inside = grains.flatMap((grain) =>
    edges.map(({ isLower, at }) => {
      const count = isLower ? at.over(grain).floor() + 1n : -at.negated().over(grain).floor() - 1n;
      return grain.times(Rational.of(count));
    }),
  );
  return [...preferred(values), ...edges.map(({ at }) => at), ...inside];
}

/** Puts in the known values, and takes every further value that follows from them. */
function settled(attempt: Attempt, work: Work): Attempt | undefined {
  const values = new Map(attempt.values);
  let { region, definitions } = attempt;
  for (let hasGrown = true; hasGrown;) {
    work.charge(2 * (region.length + definitions.length) + (values.size >> 2));
    const exact = definitions.map((define) => define((form) => valueOf(form, values)));
    definitions = definitions.filter((_, place) => !exact[place]);
    region = [...region, ...exact.filter((each) => each !== undefined)]
      .map((each) => substituted(each, (unknown) => constantOf(values.get(unknown))))
      .filter((each) => truthOf(each) !== true);
    if (region.some((each) => truthOf(each) === false)) return undefined;
    const solved = region.filter(fixesOneUnknown);
    for (const { form } of solved) values.set(form.terms[0]?.unknown ?? 0, form.constant.negated());
    hasGrown = solved.length > 0;
  }
  return { values, region, definitions };
}

function fixesOneUnknown({ form, relation }: Constraint): boolean {
  return relation === '==' && form.terms.length === 1;
}

function constantOf(value: Rational | undefined): Linear | undefined {
  return value && Linear.of(value);
}
