// The agreed values on which a clause depends: what holds of them wherever the search saw it run.
import type { Clause, Field } from '../../language/check/contract.js';
import { formatDecimal } from '../../protocol/values/decimal.js';
import { formatDuration } from '../../protocol/values/duration.js';
import { formatInstant } from '../../protocol/values/time.js';
import { asInequalities, atLeast, type Constraint, constraint, positive } from '../linear/constraint.js';
import { implies, project, type Region, withoutRedundancy } from '../linear/elimination.js';
import { Linear, unknownsIn } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { append } from '../append.js';
import { completes, edgesOf, type Graph } from '../search/explore.js';
import type { Layout } from '../search/layout.js';
import { isLength } from '../search/quantity.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';

export interface Condition {
  clause: Clause;
  requires: string[];
  /** Ordinary values can miss it, and no guard on the way says so. */
  isHidden: boolean;
}

/** The graph is complete. */
export function findConditions(graph: Graph, layout: Layout): Condition[] {
  const regions = new Map<Clause, Region[]>();
  for (const { step } of edgesOf(graph).filter(completes)) append(regions, step.clause, step.after.region);
  const work = new Work(WORK_BOUNDS.conditions);
  const needs = new Map<Clause, Region>();
  const conditions: Condition[] = [];
  withinBounds(() => {
    for (const [clause, all] of layout.agreed.size > 0 ? regions : []) {
      const needed = commonBounds(all, layout, work);
      needs.set(clause, needed);
      const shown = needed.filter((each) => !goesWithoutSaying(each, layout) && printCondition(each, layout));
      if (shown.length === 0) continue;
      const scheduler = clause.kind === 'event' ? layout.flow.schedulerOf.get(clause) : undefined;
      const given = [...((scheduler && needs.get(scheduler)) ?? []), ...ordinaryValues(shown, layout, positive)];
      const isHidden = scheduler !== undefined && shown.some((each) => !implies(given, each, work));
      conditions.push({ clause, requires: shown.flatMap((each) => printCondition(each, layout) ?? []), isHidden });
    }
  });
  return conditions;
}

/** What parties would agree on, of the values in the region: durations above zero, and numbers that are not negative. */
export function ordinaryValues(
  region: Region,
  layout: Layout,
  ofNumber = (form: Linear): Constraint => atLeast(form, Linear.ZERO),
): Constraint[] {
  return [...unknownsIn(region.map(({ form }) => form))].flatMap((unknown) => {
    const field = layout.agreed.get(unknown);
    if (field?.type === 'number') return [ofNumber(Linear.unknown(unknown))];
    return field && isLength(field) ? [positive(Linear.unknown(unknown))] : [];
  });
}

function commonBounds(regions: Region[], layout: Layout, work: Work): Region {
  const projections: Region[] = [];
  for (const region of regions) {
    const projection = project(region, (unknown) => layout.agreed.has(unknown), work) ?? [];
    if (projection.length === 0) return [];
    projections.push(projection);
  }
  const bounds = projections.flat().flatMap(asInequalities);
  const loosened = bounds.map(({ form }) => constraint(form, '>='));
  const distinct = new Map([...bounds, ...loosened].map((each) => [each.form.key + each.relation, each]));
  const common = [...distinct.values()].filter((each) => projections.every((region) => implies(region, each, work)));
  return withEquations(withoutRedundancy(project(common, () => true, work) ?? [], () => true, work));
}

/** `a <= b` with `b <= a` reads better as `a == b`. */
function withEquations(bounds: Region): Region {
  const keys = new Set(bounds.map(({ form }) => form.key));
  return bounds.flatMap((each) => {
    if (!keys.has(each.form.negated().key)) return [each];
    return each.form.terms[0]?.factor.isOne ? [constraint(each.form, '==')] : [];
  });
}

/** That prices or periods are above zero, or that a date is still to come. */
function goesWithoutSaying({ form, relation }: Constraint, layout: Layout): boolean {
  const types = form.terms.map(({ unknown }) => layout.agreed.get(unknown)?.type);
  if (relation === '==' || types.includes('bool') || form.terms.some(({ factor }) => factor.sign < 0)) return false;
  return form.constant.compare(Rational.of(types.includes('instant') ? -layout.nowMs : 0)) === 0;
}

function printCondition({ form, relation }: Constraint, layout: Layout): string | undefined {
  const terms = form.terms.flatMap(({ unknown, factor }) => {
    const field = layout.agreed.get(unknown);
    return field ? [{ field, factor }] : [];
  });
  const [first, second] = terms;
  if (!first) return undefined;
  const { name, type } = first.field;
  if (type === 'bool') return first.factor.sign > 0 ? name : `!${name}`;
  if (type !== 'text' && type !== 'open') return printComparison(terms.reverse(), form.constant, relation, layout);
  const text = layout.textOf(form.constant.negated());
  const other = second?.field.name ?? (text === undefined ? undefined : JSON.stringify(text));
  return relation === '==' && other !== undefined ? `${name} == ${other}` : undefined;
}

interface NamedTerm {
  field: Field;
  factor: Rational;
}

/** With the negative terms on the left, so that no side needs a minus. */
function printComparison(terms: NamedTerm[], constant: Rational, relation: string, layout: Layout): string {
  const timely = terms.filter(({ field }) => field.type !== 'number');
  const [scale = Rational.ONE] = (timely.length > 0 ? timely : terms)
    .map(({ factor }) => factor.magnitude())
    .sort((a, b) => a.compare(b));
  const side = (sign: number): string[] =>
    terms.flatMap(({ field, factor }) => {
      const isBare = timely.length > 0 && field.type === 'number';
      const size = factor.magnitude().over(isBare ? scale.times(layout.unitMs) : scale);
      return factor.sign === sign ? [size.isOne ? field.name : `${printNumber(size)} * ${field.name}`] : [];
    });
  const dates = terms.reduce((sum, { field, factor }) => sum + (field.type === 'instant' ? factor.sign : 0), 0);
  const print = (value: Rational): string => {
    if (timely.length === 0) return printNumber(value.over(scale));
    const ms = value.over(scale).toSafeInteger();
    return dates === 0 ? formatDuration({ months: 0, ms }) : JSON.stringify(formatInstant(ms));
  };
  const [left, right] = [side(-1), side(1)];
  if (left.length === 0) return `${right.join(' + ')} ${relation} ${print(constant.negated())}`;
  if (right.length === 0 || constant.sign > 0) right.push(print(constant));
  else if (constant.sign < 0) left.push(print(constant.negated()));
  return `${left.join(' + ')} ${relation.replace('>', '<')} ${right.join(' + ')}`;
}

function printNumber(value: Rational): string {
  const decimal = value.toDecimal();
  return Rational.ofDecimal(decimal).compare(value) === 0
    ? formatDecimal(decimal)
    : value.toString().replace('/', ' / ');
}
