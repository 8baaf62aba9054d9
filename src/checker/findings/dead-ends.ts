// A node can pay an asset out for some of its instances and not for others: the date in a guard has passed, or too
// little was paid in. This proposes such parts of a node.
import type { Asset } from '../../language/check/contract.js';
import { asInequalities, type Constraint, negations } from '../linear/constraint.js';
import { allows, project, type Region } from '../linear/elimination.js';
import { type Unknown, unknownsIn } from '../linear/linear.js';
import { formsOf } from '../search/configuration.js';
import type { Node } from '../search/explore.js';
import { CLOCK, isFixed } from '../search/layout.js';
import type { Work } from '../work.js';
import type { Payouts } from './payouts.js';

const MOST_PROPOSED = 4;

/** Parts of `region`, which lies within the node's, in which calls that lead to a payout are refused. */
export function narrowings(node: Node, region: Region, asset: Asset, payouts: Payouts, work: Work): Region[] {
  const exits = (node.edges ?? []).filter((edge) => payouts.leadsToPayout(edge, asset));
  const own = unknownsIn([...region.map(({ form }) => form), ...formsOf(node.configuration)]);
  work.charge(own.size + region.length);
  const openings = exits.map(({ step }) => project(step.after.region, (each) => own.has(each), work) ?? []);
  let parts = [withGuardsMet(node, region, own, work)];
  const [whole] = parts;
  for (const opening of openings) {
    parts = parts.flatMap((part) => outside(opening, part, work)).slice(0, MOST_PROPOSED);
  }
  return parts.filter((part) => part !== whole);
}

/** Parties are taken to agree on values with which the guards can be met. */
function withGuardsMet(node: Node, region: Region, own: ReadonlySet<Unknown>, work: Work): Region {
  let met = region;
  for (const { step } of node.edges ?? []) {
    const demands =
      step.kind === 'call' ? (project(step.allowed, (each) => isFixed(each) && own.has(each), work) ?? []) : [];
    if (allows(met, demands, work)) met = [...met, ...demands];
  }
  return met;
}

/** The part as it is, where nothing shuts the opening: that may be a call which only leads back. */
function outside(opening: Region, part: Region, work: Work): Region[] {
  if (!allows(part, opening, work)) return [part];
  const barriers = opening.flatMap(asInequalities).flatMap(negations).filter(lasts);
  const parts = barriers.filter((each) => allows(part, [each], work)).map((each) => [...part, each]);
  return parts.length > 0 ? parts : [part];
}

/** That it is too early for a call will not stay so. */
function lasts({ form }: Constraint): boolean {
  return (form.factorOf(CLOCK)?.sign ?? 1) > 0;
}
