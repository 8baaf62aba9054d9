// Follows a way through the graph again, this time forgetting nothing, so that its unknowns can be given values.
import { type Constraint, equal, substituted } from '../linear/constraint.js';
import { allows, type Region } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import { type Configuration, formsOf, shapeOf } from '../search/configuration.js';
import { beforeEveryDeadline } from '../search/deadlines.js';
import { type Node, wayTo } from '../search/explore.js';
import { isFixed, isFixedForm, type Layout } from '../search/layout.js';
import { Observations } from '../search/observations.js';
import { afterAgreement, callsOf, type Rules, settlementsOf, type Step } from '../search/steps.js';
import type { Work } from '../work.js';

export interface Trace {
  start: Configuration;
  steps: Step[];
  end: Configuration;
  /** All that the steps and the goal demand of the unknowns. */
  region: Region;
}

/** The ways to take the node's steps that end in `region`, which speaks of the node's places. */
export function* tracesTo(node: Node, region: Region | undefined, layout: Layout, work: Work): Generator<Trace> {
  const rules: Rules = { layout, isStrict: false, seen: new Observations(), deadlines: 'exact', work };
  const script = wayTo(node).filter(({ kind }) => kind !== 'drop');
  const stack = afterAgreement(rules).map((start) => ({ start, end: start, steps: [] as Step[], done: 0 }));
  for (let way = stack.pop(); way; way = stack.pop()) {
    const { start, end, steps, done } = way;
    const wanted = script[done];
    const demands = wanted ? undefined : demandsAtEnd(end, node, region, layout);
    if (demands && allows(end.region, demands, work)) yield { start, steps, end, region: [...end.region, ...demands] };
    for (const step of nextSteps(end, wanted, rules).reverse()) {
      work.charge(steps.length >> 3);
      stack.push({ start, end: step.after, steps: [...steps, step], done: step.kind === 'drop' ? done : done + 1 });
    }
  }
}

/** The wanted step first. Deadlines may be dropped anywhere, since a graph that sums them up does not count them. */
function nextSteps(from: Configuration, wanted: Step | undefined, rules: Rules): Step[] {
  const calls = wanted?.kind === 'call' ? callsOf(wanted.clause, from, rules) : [];
  const settlements = from.pending
    .filter(({ event }) => event.from !== from.state || event === wanted?.clause)
    .flatMap((pending) => settlementsOf(pending, from, rules));
  const sameCallers = (step: Step): boolean =>
    step.kind === 'call' && wanted?.kind === 'call' && step.callers[0] === wanted.callers[0];
  return [...calls.filter(sameCallers), ...settlements.filter(({ kind }) => kind === 'drop' || kind === wanted?.kind)];
}

function demandsAtEnd(end: Configuration, node: Node, region: Region | undefined, layout: Layout): Region | undefined {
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
