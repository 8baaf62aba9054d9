// The agreed values on which a clause depends: what holds of them wherever the search saw it run.
import type { Clause, Field } from '../../language/check/contract.js';
import { formatDecimal } from '../../protocol/values/decimal.js';
import { formatDuration, HOUR_MS } from '../../protocol/values/duration.js';
import { formatInstant } from '../../protocol/values/time.js';
import { asInequalities, type Constraint, constraint, positive } from '../linear/constraint.js';
import { implies, project, type Region, withoutRedundancy } from '../linear/elimination.js';
import type { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { append } from '../append.js';
import { datesIn } from '../search/earliest.js';
import { MEAN_MONTH } from '../search/estimates.js';
import { completes, edgesOf, type Graph } from '../search/explore.js';
import type { Layout } from '../search/layout.js';
import { countsIn } from '../search/uses.js';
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
  // Should the work run out, let it be on those that cannot lead to a warning. An event needs its function done first.
  const turnOf = (clause: Clause): number =>
    Number(clause.kind === 'event' ? !isMeantToRun(clause) : clause.events.length === 0);
  const inTurn = [...regions].sort(([a], [b]) => turnOf(a) - turnOf(b));
  const work = new Work(WORK_BOUNDS.conditions);
  const assumed = [...graph.seen.assumptions.values(), ...layout.ordinaryValues()];
  const needs = new Map<Clause, Region>();
  const conditions: Condition[] = [];
  const [dates, counts] = [datesIn(layout.contract), countsIn(layout.contract)];
  const isObvious = (each: Constraint): boolean =>
    goesWithoutSaying(each, layout) || asksForTheFuture(each, dates, layout) || implies(assumed, each, work);
  const asksForMoreRounds = ({ form: { terms }, relation }: Constraint): boolean =>
    relation !== '==' &&
    terms.every(({ unknown, factor }) => {
      const field = layout.agreed.get(unknown);
      return factor.sign > 0 && field !== undefined && counts.has(field);
    });
  withinBounds(() => {
    for (const [clause, all] of layout.agreed.size > 0 ? inTurn : []) {
      const needed = commonBounds(all, layout, work);
      needs.set(clause, needed);
      const shown = withEquations(needed.filter((each) => !isObvious(each))).filter((each) =>
        printCondition(each, layout),
      );
      if (shown.length === 0) continue;
      const scheduler = clause.kind === 'event' ? layout.flow.schedulerOf.get(clause) : undefined;
      const given = [...assumed, ...((scheduler && needs.get(scheduler)) ?? []), ...layout.ordinaryValues(positive)];
      const isHidden =
        isMeantToRun(clause) && shown.some((each) => !asksForMoreRounds(each) && !implies(given, each, work));
      conditions.push({ clause, requires: shown.flatMap((each) => printCondition(each, layout) ?? []), isHidden });
    }
  });
  return conditions;
}

/** An event that recurs, or has a name or a condition, is written to be passed over at times. */
function isMeantToRun(clause: Clause): boolean {
  return clause.kind === 'event' && !clause.series && !clause.guard && clause.label === undefined;
}

function commonBounds(regions: Region[], layout: Layout, work: Work): Region {
  const distinctRegions = new Map<string, Region>();
  for (const region of regions) {
    const projection = project(region, (unknown) => layout.agreed.has(unknown), work) ?? [];
    if (projection.length === 0) return [];
    distinctRegions.set(projection.map(({ form, relation }) => form.key + relation).join(), projection);
  }
  const projections = [...distinctRegions.values()];
  const bounds = projections.flat().flatMap(asInequalities);
  const weakest = new Map<string, Linear>();
  for (const { form } of bounds) {
    const known = weakest.get(form.direction);
    if (!known || known.constant.compare(form.constant) < 0) weakest.set(form.direction, form);
  }
  const common = [...weakest.values()]
    .flatMap((form) => [positive(form), constraint(form, '>=')])
    .filter((each) => projections.every((region) => implies(region, each, work)));
  return withoutRedundancy(project(common, () => true, work) ?? [], () => true, work);
}

/** `a <= b` with `b <= a` reads better as `a == b`. */
function withEquations(bounds: Region): Region {
  const keys = new Set(bounds.map(({ form }) => form.key));
  return bounds.flatMap((each) => {
    if (!keys.has(each.form.negated().key)) return [each];
    return each.form.terms[0]?.factor.sign === 1 ? [constraint(each.form, '==')] : [];
  });
}

/** That prices or periods are above zero. */
function goesWithoutSaying({ form, relation }: Constraint, layout: Layout): boolean {
  const isFlag = form.terms.some(({ unknown }) => layout.agreed.get(unknown)?.type === 'bool');
  return relation !== '==' && !isFlag && form.constant.sign === 0 && form.terms.every(({ factor }) => factor.sign > 0);
}

/** That a date is still to come. Such a bound stems from the earliest agreement, and not from a date of the contract. */
function asksForTheFuture({ form }: Constraint, dates: readonly number[], { agreed, earliestMs }: Layout): boolean {
  const weight = form.terms
    .filter(({ unknown }) => agreed.get(unknown)?.type === 'instant')
    .reduce((sum, { factor }) => sum.plus(factor), Rational.ZERO);
  if (weight.sign <= 0) return false;
  const ms = form.constant.negated().over(weight).toSafeInteger();
  return dates.every((date) => date < earliestMs || Math.abs(ms - earliestMs) < Math.abs(ms - date));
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
      if (factor.sign !== sign) return [];
      const size = factor.magnitude().over(scale);
      if (timely.length === 0 || field.type !== 'number')
        return size.isOne ? field.name : `${printNumber(size)} * ${field.name}`;
      return size.compare(layout.unitMs) === 0 ? field.name : `${field.name} * ${printLength(size.toSafeInteger())}`;
    });
  const dates = terms.reduce((sum, { field, factor }) => sum + (field.type === 'instant' ? factor.sign : 0), 0);
  const print = (value: Rational): string => {
    if (timely.length === 0) return printNumber(value.over(scale));
    const ms = value.over(scale).toSafeInteger();
    return dates === 0 ? printLength(ms) : JSON.stringify(formatInstant(ms));
  };
  const [left, right] = [side(-1), side(1)];
  if (left.length === 0) return `${right.join(' + ')} ${relation} ${print(constant.negated())}`;
  if (right.length === 0 || constant.sign > 0) right.push(print(constant));
  else if (constant.sign < 0) left.push(print(constant.negated()));
  return `${left.join(' + ')} ${relation.replace('>', '<')} ${right.join(' + ')}`;
}

/** The search may have counted months at their mean length. No length that an author writes is a multiple of that. */
function printLength(ms: number): string {
  const meanMs = MEAN_MONTH.toSafeInteger();
  const near = [Math.floor(ms / meanMs), Math.ceil(ms / meanMs)];
  const months = near.find((count) => (ms - count * meanMs) % HOUR_MS === 0) ?? 0;
  return formatDuration({ months, ms: ms - months * meanMs });
}

function printNumber(value: Rational): string {
  const decimal = value.toDecimal();
  return Rational.ofDecimal(decimal).compare(value) === 0
    ? formatDecimal(decimal)
    : value.toString().replace('/', ' / ');
}
