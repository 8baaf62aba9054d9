// Decides and projects systems of linear constraints by Fourier-Motzkin elimination, exactly. A zone is the case in
// which each constraint bounds a difference; `due == now + period` with an agreed period needs three unknowns.
import type { Work } from '../work.js';
import { type Constraint, constraint, isAsTight, negations, truthOf } from './constraint.js';
import { type Unknown, unknownsIn } from './linear.js';
import { Ranges } from './ranges.js';

/** All of them hold. */
export type Region = readonly Constraint[];

const WORK_PER_NEW_TERM = 4;

/** Constraints without repeats: of those on one sum of unknowns, only the tightest is kept. */
class System {
  isEmpty = false;
  private readonly byDirection = new Map<string, Constraint>();

  constructor(private readonly work: Work) {}

  get constraints(): Constraint[] {
    return [...this.byDirection.values()];
  }

  add(added: Constraint): void {
    const truth = truthOf(added);
    if (truth === false) this.isEmpty = true;
    if (truth !== undefined) return;
    const key = added.relation === '==' ? `=${added.form.direction}` : added.form.direction;
    const known = this.byDirection.get(key);
    if (known && isAsTight(known, added)) return;
    if (known?.relation === '==') this.isEmpty = true;
    this.byDirection.set(key, added);
  }

  eliminate(unknown: Unknown): void {
    const lower: Constraint[] = [];
    const upper: Constraint[] = [];
    let equation: Constraint | undefined;
    for (const [key, each] of this.byDirection) {
      const factor = each.form.factorOf(unknown);
      if (!factor) continue;
      this.byDirection.delete(key);
      if (each.relation === '==' && !equation) equation = each;
      else (factor.sign > 0 ? lower : upper).push(each);
    }
    if (equation) for (const each of [...lower, ...upper]) this.cancel(unknown, each, equation);
    else for (const low of lower) for (const high of upper) this.cancel(unknown, low, high);
  }

  /** The one whose elimination makes the fewest new constraints. */
  cheapest(isKept: (unknown: Unknown) => boolean): Unknown | undefined {
    this.work.charge(this.byDirection.size);
    const bounds = new Map<Unknown, { lower: number; upper: number }>();
    for (const { form, relation } of this.byDirection.values()) {
      // An equation costs nothing, and its newest unknown is in the fewest others.
      const solvable = relation === '==' ? form.terms.findLast(({ unknown }) => !isKept(unknown)) : undefined;
      if (solvable) return solvable.unknown;
      for (const { unknown, factor } of form.terms) {
        if (isKept(unknown)) continue;
        let count = bounds.get(unknown);
        if (!count) bounds.set(unknown, (count = { lower: 0, upper: 0 }));
        count[factor.sign > 0 ? 'lower' : 'upper']++;
      }
    }
    let [best, least]: [Unknown | undefined, number] = [undefined, Infinity];
    for (const [unknown, { lower, upper }] of bounds) {
      const growth = lower * upper - lower - upper;
      if (growth < least) [best, least] = [unknown, growth];
    }
    return best;
  }

  private cancel(unknown: Unknown, a: Constraint, b: Constraint): void {
    const [ofA, ofB] = [a.form.factorOf(unknown), b.form.factorOf(unknown)];
    if (!ofA || !ofB) return;
    this.work.charge(
      WORK_PER_NEW_TERM * (a.form.terms.length + b.form.terms.length) * Math.max(weightOf(a), weightOf(b)),
    );
    this.add(constraint(a.form.plus(b.form, ofA.over(ofB).negated()), b.relation === '>' ? '>' : a.relation));
  }
}

/** Reducing a fraction takes far longer than adding whole numbers, and longer with each digit. */
function weightOf({ form }: Constraint): number {
  const isWhole = form.constant.isWhole && form.terms.every(({ factor }) => factor.isWhole);
  return isWhole ? 1 : 2 + (form.key.length >> 4);
}

/** What the region says of the kept unknowns alone. Undefined where it turns out to be empty. */
export function project(region: Region, isKept: (unknown: Unknown) => boolean, work: Work): Constraint[] | undefined {
  work.charge(region.length + 1);
  const system = new System(work);
  for (const each of region) system.add(each);
  for (let unknown; !system.isEmpty && (unknown = system.cheapest(isKept)) !== undefined;) system.eliminate(unknown);
  return system.isEmpty ? undefined : system.constraints;
}

/** Whether some point of `region`, which is not empty, meets `added` too. */
export function allows(region: Region, added: Region, work: Work): boolean {
  if (added.some((each) => truthOf(each) === false)) return false;
  const ranges = new Ranges(region, work);
  if (added.some((each) => ranges.refute(each))) return false;
  const open = added.filter((each) => !truthOf(each) && !ranges.prove(each));
  if (open.length === 0) return true;
  const linked = linkedTo(unknownsIn(open.map(({ form }) => form)), region, work);
  return project([...open, ...linked], () => false, work) !== undefined;
}

/** What the region says of one unknown. Undefined where the part that bears on it is empty. */
export function boundsOf(unknown: Unknown, region: Region, work: Work): Region | undefined {
  return project(linkedTo(new Set([unknown]), region, work), (each) => each === unknown, work);
}

export function implies(region: Region, claim: Constraint, work: Work): boolean {
  work.charge(1 + (region.length >> 2));
  if (region.some((each) => isAsTight(each, claim))) return true;
  return negations(claim).every((contrary) => !allows(region, [contrary], work));
}

/** As `implies`, for many claims about one region. */
export function impliedBy(region: Region, work: Work): (claim: Constraint) => boolean {
  work.charge(1 + (region.length >> 1));
  const stated = new Map(region.map((each) => [each.form.direction, each]));
  return (claim) => {
    work.charge(1);
    const known = stated.get(claim.form.direction);
    return truthOf(claim) ?? ((known !== undefined && isAsTight(known, claim)) || implies(region, claim, work));
  };
}

/** The same region, without the suspect constraints that follow from the others. */
export function withoutRedundancy(region: Region, isSuspect: (each: Constraint) => boolean, work: Work): Constraint[] {
  let kept = [...region];
  for (const each of region.filter(isSuspect).sort((a, b) => b.form.terms.length - a.form.terms.length)) {
    const others = kept.filter((other) => other !== each);
    if (each.relation !== '==' && implies(others, each, work)) kept = others;
  }
  return kept;
}

/** The constraints that bear on the unknowns, directly or through one another. Adds the others' unknowns to them. */
function linkedTo(unknowns: Set<Unknown>, region: Region, work: Work): Constraint[] {
  const linked: Constraint[] = [];
  for (let rest = region, before = -1; linked.length > before;) {
    work.charge(1 + (rest.length >> 1));
    before = linked.length;
    const unlinked: Constraint[] = [];
    for (const each of rest) {
      const { terms } = each.form;
      const isLinked = terms.some(({ unknown }) => unknowns.has(unknown));
      (isLinked ? linked : unlinked).push(each);
      if (isLinked) for (const { unknown } of terms) unknowns.add(unknown);
    }
    // In a chain each link follows the last, so the next pass goes the other way.
    rest = unlinked.reverse();
  }
  return linked;
}
