// A set of instances of a contract: one state, one list of pending events, and a region for all that is numeric.
import type { Asset, EventClause } from '../../language/check/contract.js';
import { above, asInequalities, atLeast, type Constraint, equal, positive, substituted } from '../linear/constraint.js';
import { implies, project, type Region, withoutRedundancy } from '../linear/elimination.js';
import { Linear, type Unknown } from '../linear/linear.js';
import { Ranges } from '../linear/ranges.js';
import { Rational } from '../linear/rational.js';
import type { Work } from '../work.js';
import { CLOCK, FIRST_TEMPORARY, isFixed, isFixedForm, type Layout } from './layout.js';

export interface Pending {
  event: EventClause;
  due: Linear;
  /** With it, this stands for any number of them, of which the first falls at `due` and the last at `lastDue`. */
  lastDue?: Linear;
  /** It stands for any number of them, or none, that fall at `due` or later. */
  isLoose?: boolean;
}

export interface Configuration {
  state: string;
  /** The clock has only lower bounds: it stands for any time since the last step. */
  cells: readonly Linear[];
  /** In the order in which they were scheduled. */
  pending: readonly Pending[];
  region: Region;
  nextUnknown: Unknown;
}

export function clockOf({ cells }: Configuration): Linear {
  return cells[CLOCK] ?? Linear.ZERO;
}

export function holdingOf({ cells }: Configuration, asset: Asset, layout: Layout): Linear {
  return cells[layout.cellOf(asset)] ?? Linear.ZERO;
}

/** The cells, then the due times. In a configuration in normal form, the unknown `n` is the one at place `n`. */
export function formsOf({ cells, pending }: Configuration): Linear[] {
  return cells.concat(pending.flatMap(({ due, lastDue }) => (lastDue ? [due, lastDue] : [due])));
}

function withForms(shape: Configuration, forms: readonly Linear[], region: Region): Configuration {
  let place = shape.cells.length;
  const next = (): Linear => forms[place++] ?? Linear.ZERO;
  const pending = shape.pending.map((each) => ({ ...each, due: next(), lastDue: each.lastDue && next() }));
  const cells = forms.slice(0, shape.cells.length);
  return { state: shape.state, cells, pending, region, nextUnknown: FIRST_TEMPORARY };
}

/** Configurations of one shape have their forms in the same places. */
export function shapeOf({ state, pending }: Configuration): string {
  return `${state} ${pending.map(({ event, lastDue, isLoose }) => event.name + (lastDue || isLoose ? '+' : '')).join(' ')}`;
}

/** Forgets how it came about. Each form then rests on agreed values alone, or is the unknown of its place. */
export function inNormalForm(configuration: Configuration, work: Work): Configuration {
  const forms = formsOf(configuration);
  work.charge(20 + (forms.length >> 3));
  const first = configuration.nextUnknown;
  const equations: Constraint[] = [];
  forms.forEach((form, place) => {
    if (isFixedForm(form)) return;
    equations.push(equal(Linear.unknown(first + place), form));
    forms[place] = Linear.unknown(place);
  });
  const isKept = (unknown: Unknown): boolean => isFixed(unknown) || unknown >= first;
  let region = (project([...equations, ...configuration.region], isKept, work) ?? []).map((each) =>
    substituted(each, (unknown) => (isFixed(unknown) ? undefined : Linear.unknown(unknown - first))),
  );
  for (let solved; (solved = region.find(settlesOnePlace));) {
    const { unknown, factor } = solved.form.terms.at(-1) ?? { unknown: 0, factor: Rational.ONE };
    const value = Linear.unknown(unknown).plus(solved.form, Rational.ONE.over(factor).negated());
    forms[unknown] = value;
    const rest = region.map((each) => substituted(each, (other) => (other === unknown ? value : undefined)));
    region = project(rest, () => true, work) ?? [];
  }
  const ranges = new Ranges(region, work);
  region = region.filter((each) => !ranges.prove(each));
  const isCrowded = region.filter(canMultiply).length > equations.length + 3;
  return withForms(configuration, forms, isCrowded ? withoutRedundancy(region, canMultiply, work) : region);
}

/** There is at most one bound on each difference of two unknowns, but longer sums can pile up from step to step. */
function canMultiply({ form: { terms } }: Constraint): boolean {
  return terms.length > 2 || terms.some(({ factor }) => !factor.magnitude().isOne);
}

function settlesOnePlace({ form, relation }: Constraint): boolean {
  return relation === '==' && form.terms.filter(({ unknown }) => !isFixed(unknown)).length === 1;
}

/** Its region, with an equation for each of its forms that `general` leaves to an unknown. */
function liftedTo(general: readonly Linear[], configuration: Configuration): Constraint[] {
  const equations = formsOf(configuration).flatMap((form, place) =>
    isFixedForm(form) && general[place]?.key !== form.key ? [equal(Linear.unknown(place), form)] : [],
  );
  return [...configuration.region, ...equations];
}

/** Whether every instance of `special` is one of `general`. Both are in normal form and have one shape. */
export function covers(general: Configuration, special: Configuration, work: Work): boolean {
  const [wide, narrow] = [formsOf(general), formsOf(special)];
  work.charge(2 + (wide.length >> 3));
  if (wide.some((form, place) => isFixedForm(form) && form.key !== narrow[place]?.key)) return false;
  const region = liftedTo(wide, special);
  return general.region.every((each) => implies(region, each, work));
}

/**
 * One that covers both, with only the bounds that both obey. After the first time, no bound can come in but a sign or
 * the order of two deadlines. There are only so many of those, so a loop cannot widen it for ever.
 */
export function widened(old: Configuration, added: Configuration, isFirst: boolean, work: Work): Configuration {
  const others = formsOf(added);
  const forms = formsOf(old).map((form, place) => (form.key === others[place]?.key ? form : Linear.unknown(place)));
  work.charge(forms.length >> 2);
  const [before, after] = [liftedTo(forms, old), liftedTo(forms, added)];
  const open = forms.filter((form) => !isFixedForm(form));
  const signs = open.flatMap((form) => [atLeast(form, Linear.ZERO), positive(form)]);
  const dues = forms.slice(old.cells.length);
  const orders = dues.flatMap((a) => dues.flatMap((b) => (isFixedForm(a) && isFixedForm(b) ? [] : [above(a, b)])));
  work.charge(4 * dues.length ** 2);
  const guesses = [...signs, ...orders, ...(isFirst ? after.flatMap(asInequalities) : [])];
  const bounds = [...before.flatMap(asInequalities), ...guesses.filter((each) => implies(before, each, work))];
  const shared = bounds.filter((each) => implies(after, each, work));
  return withForms(old, forms, project(shared, () => true, work) ?? []);
}
