// Follows a way through the graph again, this time forgetting nothing, so that its unknowns can be given values.
import type { Asset, EventClause, Party } from '../../language/check/contract.js';
import { type Constraint, equal, positive, substituted } from '../linear/constraint.js';
import { allows, project, type Region } from '../linear/elimination.js';
import { Linear, unknownsIn } from '../linear/linear.js';
import { type Configuration, formsOf, holdingOf, shapeOf } from '../search/configuration.js';
import { beforeEveryDeadline } from '../search/deadlines.js';
import type { Definition } from '../search/estimates.js';
import type { Node } from '../search/explore.js';
import { isFixed, isFixedForm, type Layout } from '../search/layout.js';
import { Observations } from '../search/observations.js';
import { type Agreement, agreements, callsOf, type Rules, settlementsOf, type Step } from '../search/steps.js';
import type { Work } from '../work.js';

const LONGEST_WHOLE_TRACE = 12;

export interface Goal {
  node: Node;
  /** It holds something there. */
  asset: Asset;
  /** The part of the node to end in, by its places. Without one, the story takes amounts that rounding will cut. */
  region?: Region;
  /** Where several parties can make a call, one that is not among these makes it. */
  movers?: ReadonlySet<Party>;
}

export interface Trace {
  start: Agreement;
  steps: Step[];
  end: Configuration;
  /** All that the steps and the goal demand of the unknowns. */
  region: Region;
}

export function definitionsIn({ start, steps }: Trace): Definition[] {
  return [start, ...steps].flatMap(({ definitions }) => definitions);
}

/** The ways to take the steps that end at the goal. */
export function* tracesAlong(way: readonly Step[], goal: Goal, layout: Layout, work: Work): Generator<Trace> {
  const rules: Rules = { layout, view: 'rounded', seen: new Observations(), deadlines: 'exact', work };
  const script = way.filter((step) => !isFree(step));
  const stack = agreements(rules)
    .reverse()
    .map((start) => ({ start, end: start.after, steps: [] as Step[], region: start.after.region, done: 0 }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { start, steps, region, done } = top;
    const wanted = script[done];
    const end = wanted && script.length > LONGEST_WHOLE_TRACE ? withoutThePast(top.end, layout, work) : top.end;
    const demands = wanted ? undefined : demandsAtEnd(end, goal, layout);
    if (demands && allows(end.region, demands, work)) {
      const trace = { start, steps, end, region: [...region, ...demands] };
      // The goal may speak of amounts that were not rounded and of even months, which no real values give.
      if (goal.region && definitionsIn(trace).length > 0)
        yield { ...trace, region: [...region, ...leastDemands(end, goal.asset, layout)] };
      yield trace;
    }
    for (const step of nextSteps(end, wanted, rules).reverse()) {
      work.charge(steps.length >> 3);
      const longer = { steps: [...steps, step], region: [...region, ...step.after.region.slice(end.region.length)] };
      stack.push({ start, end: step.after, ...longer, done: isFree(step) ? done : done + 1 });
    }
  }
}

/** Only what bears on the next step, which would else cost more than each before it. The trace still keeps it all. */
function withoutThePast(end: Configuration, layout: Layout, work: Work): Configuration {
  const used = unknownsIn([...formsOf(end), ...end.pending.flatMap(({ series }) => series?.origin?.first ?? [])]);
  return { ...end, region: project(end.region, (each) => used.has(each) || layout.outlastsItsUse(each), work) ?? [] };
}

/** A plain deadline may be dropped anywhere, since a graph that sums them up does not count them. */
function isFree(step: Step): boolean {
  return step.kind === 'drop' && isPlain(step.clause);
}

function isPlain({ guard, series }: EventClause): boolean {
  return !guard && !series;
}

/** The wanted step first. */
function nextSteps(from: Configuration, wanted: Step | undefined, rules: Rules): Step[] {
  const calls = wanted?.kind === 'call' ? [...callsOf(wanted.clause, from, rules)] : [];
  const settlements = from.pending
    .filter(({ event }) => (event.from !== from.state && isPlain(event)) || event === wanted?.clause)
    .flatMap((pending) => [...settlementsOf(pending, from, rules)]);
  const sameCallers = (step: Step): boolean =>
    step.kind === 'call' && wanted?.kind === 'call' && step.callers[0] === wanted.callers[0];
  return [...calls.filter(sameCallers), ...settlements.filter((step) => isFree(step) || step.kind === wanted?.kind)];
}

function leastDemands(end: Configuration, asset: Asset, layout: Layout): Region {
  return [...beforeEveryDeadline(end), positive(holdingOf(end, asset, layout))];
}

/** What must hold for `end` to lie within the goal. Undefined where it cannot. */
export function demandsAtEnd(end: Configuration, { node, region }: Goal, layout: Layout): Region | undefined {
  const isAlike = shapeOf(end) === shapeOf(node.configuration);
  if (!isAlike && !node.isApproximate) return undefined;
  if (!region) return beforeEveryDeadline(end);
  const forms = formsOf(end).slice(0, isAlike ? undefined : layout.cellCount);
  const isMeaningful = ({ form }: Constraint): boolean => form.terms.every(({ unknown }) => unknown < forms.length);
  const known = formsOf(node.configuration).flatMap((form, place) =>
    isFixedForm(form) && form.key !== forms[place]?.key ? [equal(Linear.unknown(place), form)] : [],
  );
  const demands = [...region, ...known].filter(isMeaningful);
  const placed = demands.map((each) => substituted(each, (unknown) => (isFixed(unknown) ? undefined : forms[unknown])));
  return [...placed, ...beforeEveryDeadline(end)];
}
