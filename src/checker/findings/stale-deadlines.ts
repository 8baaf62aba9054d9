// Deadlines that were meant to be put off. Scheduling an event again adds a deadline, and the earlier one still falls.
import type { EventClause } from '../../language/check/contract.js';
import { above } from '../linear/constraint.js';
import { allows } from '../linear/elimination.js';
import { type Edge, edgesOf, type Graph, isExact } from '../search/explore.js';
import type { Layout } from '../search/layout.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';
import { type Warning, warning } from './wording.js';

export function staleDeadlines(layout: Layout, graphs: Graph[]): Warning[] {
  const stale = new Set<EventClause>();
  const work = new Work(WORK_BOUNDS.conditions);
  withinBounds(() => {
    for (const edge of graphs.flatMap(edgesOf).filter(isExact)) {
      const { kind, clause } = edge.step;
      if (kind !== 'fire' || stale.has(clause)) continue;
      if (mayGoStale(clause, layout) && isOutdated(edge, work)) stale.add(clause);
    }
  });
  return [...stale].map((event) => {
    const scheduler = layout.flow.schedulerOf.get(event)?.name;
    return warning(
      'STALE_DEADLINE',
      event.span,
      `When ${scheduler} is called again, the earlier deadline from this line is still pending. It falls before the new one, and takes the contract to @${event.to}.`,
      'Give the event a name, as in deadline: ... >> ... A new one then replaces the earlier one, and cancel deadline drops it.',
    );
  });
}

/** It ends the state that its function enters. An event that stays, such as a payout for each order, is meant to add up. */
export function mayGoStale(event: EventClause, { flow }: Layout): boolean {
  return event.label === undefined && event.from !== event.to && flow.schedulerOf.get(event)?.to === event.from;
}

/** Whether the event that runs was scheduled again since, for a later time. */
function isOutdated({ from, step }: Edge, work: Work): boolean {
  const newest = from.configuration.pending.findLast(({ event }) => event === step.clause);
  return newest !== undefined && allows(step.after.region, [above(newest.due, step.time)], work);
}
