// Sums up the rounds of a loop in one configuration.
import { above, asInequalities, atLeast, type Constraint, equal, positive, substituted } from '../linear/constraint.js';
import { impliedBy, project } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import type { Work } from '../work.js';
import { type Configuration, formsOf, liftedTo, timesOf, withForms } from './configuration.js';
import { isFixed, isFixedForm, type Layout } from './layout.js';

/**
 * One that covers both, with only the bounds that both obey. Once no further form has become an unknown, no bound can
 * come in but a sign, a comparison of the contract's own or the order of two deadlines. There are only so many of
 * those, so a loop cannot widen it for ever.
 */
export function widened(
  old: Configuration,
  added: Configuration,
  isFirst: boolean,
  layout: Layout,
  work: Work,
): Configuration {
  const [ours, theirs] = [formsOf(old), formsOf(added)];
  const forms = ours.map((form, place) => (form.key === theirs[place]?.key ? form : Linear.unknown(place)));
  work.charge(forms.length >> 2);
  const [before, after] = [liftedTo(forms, old), liftedTo(forms, added)];
  const open = forms.filter((form) => !isFixedForm(form));
  const signs = open.flatMap((form) => [atLeast(form, Linear.ZERO), positive(form)]);
  const dues = forms.slice(old.cells.length, old.cells.length + timesOf(old).length);
  const orders = dues.flatMap((a) => dues.flatMap((b) => (isFixedForm(a) && isFixedForm(b) ? [] : [above(a, b)])));
  work.charge(4 * dues.length ** 2);
  const inStep = movingInStep(ours, theirs).flatMap(asInequalities);
  const guesses = [...signs, ...orders, ...comparisons(forms, layout, work), ...inStep];
  if (isFirst) guesses.push(...after.flatMap(asInequalities));
  const bounds = [...before.flatMap(asInequalities), ...guesses.filter(impliedBy(before, work))];
  const shared = bounds.filter(impliedBy(after, work));
  return withForms(old, forms, project(shared, () => true, work) ?? []);
}

/** A counter that a guard compares with 12 is likely to stay on one side of it. */
function comparisons(forms: readonly Linear[], { marks }: Layout, work: Work): Constraint[] {
  const guesses = [...marks].flatMap(([place, all]) =>
    all.flatMap((mark) => asInequalities(equal(Linear.unknown(place), mark))),
  );
  work.charge(2 * guesses.length);
  const placed = guesses.map((each) => substituted(each, (unknown) => (isFixed(unknown) ? undefined : forms[unknown])));
  return placed.filter(({ form }) => !isFixedForm(form));
}

/** Equations between the places that changed in proportion, as a count of payments does with the count of those left. */
function movingInStep(ours: readonly Linear[], theirs: readonly Linear[]): Constraint[] {
  const leaders = new Map<string, Linear>();
  return ours.flatMap((form, place) => {
    const other = theirs[place];
    if (!other || form.key === other.key || !isFixedForm(form) || !isFixedForm(other)) return [];
    const change = other.minus(form);
    const scale = Rational.ONE.over(change.terms[0]?.factor ?? change.constant);
    const [direction, progress] = [change.times(scale).key, Linear.unknown(place).minus(form).times(scale)];
    const leader = leaders.get(direction);
    if (!leader) leaders.set(direction, progress);
    return leader ? [equal(progress, leader)] : [];
  });
}
