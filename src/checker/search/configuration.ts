// A set of instances of a contract: one state, one list of pending events, and a region for all that is numeric.
import type { Asset, EventClause } from '../../language/check/contract.js';
import { type Constraint, equal, substituted } from '../linear/constraint.js';
import { impliedBy, project, type Region, withoutRedundancy } from '../linear/elimination.js';
import { Linear, type Unknown, unknownsIn } from '../linear/linear.js';
import { Ranges } from '../linear/ranges.js';
import { Rational } from '../linear/rational.js';
import type { Work } from '../work.js';
import { CLOCK, FIRST_TEMPORARY, isFixed, isFixedForm, type Layout } from './layout.js';
import { type Quantity, quantity } from './quantity.js';

export interface Pending {
  event: EventClause;
  due: Linear;
  /** With it, this stands for any number of them, of which the first falls at `due` and the last at `lastDue`. */
  lastDue?: Linear;
  /** It stands for one or more that fall at `due` or later. */
  isLoose?: boolean;
  /** With it, `due` is the next occurrence of this series. */
  series?: Series;
}

export interface Series {
  period: Quantity;
  /** No occurrence is later. With `left`, the last is at this very time. */
  end: Linear;
  /** Where they are counted: how many occurrences are left, with the next. */
  left: Linear | undefined;
  /** For each amount that an occurrence takes from an asset, that times `left`. No linear bound could tie it to the asset. */
  outlays: readonly { each: Linear; rest: Linear }[];
  /** The first occurrence, and how many have passed. A normal form forgets it, or no two rounds would be alike. */
  origin?: { first: Linear; passed: number };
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

/** The cells, the times, and what else series keep. In normal form, the unknown `n` is the one at place `n`. */
export function formsOf(configuration: Configuration): Linear[] {
  const kept = configuration.pending.flatMap(({ series }) => {
    if (!series) return [];
    const { period, left, outlays } = series;
    const counts = left ? [left, ...outlays.flatMap(({ each, rest }) => [each, rest])] : [];
    return [period.size, period.months, period.days, ...counts];
  });
  return configuration.cells.concat(timesOf(configuration), kept);
}

export function timesOf({ pending }: Configuration): Linear[] {
  return pending.flatMap(({ due, lastDue, series }) => {
    const last = lastDue ?? series?.end;
    return last ? [due, last] : [due];
  });
}

export function withForms(shape: Configuration, forms: readonly Linear[], region: Region): Configuration {
  let place = shape.cells.length;
  const next = (): Linear => forms[place++] ?? Linear.ZERO;
  const timed = shape.pending.map((each) => ({ each, due: next(), last: (each.lastDue ?? each.series) && next() }));
  const pending = timed.map(({ each, due, last }): Pending => {
    if (!each.series || !last) return { ...each, due, lastDue: last };
    const period = quantity('duration', next(), next(), next());
    const left = each.series.left && next();
    const outlays = each.series.outlays.map(() => ({ each: next(), rest: next() }));
    return { event: each.event, due, series: { period, end: last, left, outlays } };
  });
  const cells = forms.slice(0, shape.cells.length);
  return { state: shape.state, cells, pending, region, nextUnknown: FIRST_TEMPORARY };
}

/** Configurations of one shape have their forms in the same places. */
export function shapeOf({ state, pending }: Configuration): string {
  const mark = ({ lastDue, isLoose, series }: Pending): string =>
    series ? `*${series.left ? series.outlays.length : ''}` : lastDue || isLoose ? '+' : '';
  return `${state} ${pending.map((each) => each.event.name + mark(each)).join(' ')}`;
}

/**
 * Forgets how it came about. Each form then rests on fixed unknowns alone, or is the unknown of its place.
 * With `isLasting`, it also forgets the other fixed unknowns that no form speaks of.
 */
export function inNormalForm(
  configuration: Configuration,
  work: Work,
  isLasting: (unknown: Unknown) => boolean = isFixed,
): Configuration {
  const forms = formsOf(configuration);
  const used = unknownsIn(forms.filter(isFixedForm));
  work.charge(20 + (forms.length >> 3));
  const first = configuration.nextUnknown;
  const equations: Constraint[] = [];
  forms.forEach((form, place) => {
    if (isFixedForm(form)) return;
    equations.push(equal(Linear.unknown(first + place), form));
    forms[place] = Linear.unknown(place);
  });
  const isKept = (unknown: Unknown): boolean => unknown >= first || used.has(unknown) || isLasting(unknown);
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
export function liftedTo(general: readonly Linear[], configuration: Configuration): Constraint[] {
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
  return general.region.every(impliedBy(liftedTo(wide, special), work));
}
