// The list of pending deadlines: how it grows, and in which order it is settled.
import { compare } from '../../protocol/encoding/order.js';
import { above, atLeast, type Constraint } from '../linear/constraint.js';
import type { Linear } from '../linear/linear.js';
import type { Branch } from './branch.js';
import { clockOf, type Configuration, type Pending } from './configuration.js';

/**
 * What is kept of the deadlines that a loop schedules for one event, of which there can be any number.
 * - `exact`: all of them.
 * - `counted`: a few, and of the rest the first and the last.
 * - `spanned`: the first and the last.
 * - `loose`: the earliest, from which on the event falls any number of times. A series is kept so too.
 * - `untimed`: of every event, in a loop or not, only that it was scheduled.
 */
export type Bookkeeping = 'exact' | 'counted' | 'spanned' | 'loose' | 'untimed';

const MOST_COUNTED = 3;

export function withDeadline(
  pending: readonly Pending[],
  added: Pending,
  kept: Bookkeeping,
  branch: Branch,
): Pending[] {
  branch.work.charge(pending.length >> 2);
  const { event, due, series } = added;
  const earlier = pending.filter((each) => each.event === event);
  const known = earlier.find(isSummary) ?? (kept === 'counted' ? earlier[MOST_COUNTED - 1] : undefined);
  // Several series of one event are only ever summed up loosely.
  const isLoose = kept === 'loose' || series !== undefined;
  if (known) return pending.map((each) => (each === known ? joined({ ...known, isLoose }, due, branch) : each));
  if (kept === 'exact' || kept === 'counted') return [...pending, added];
  // In front, a summary makes no claim to have been scheduled after any other, and one order of them is enough.
  const summaries = [...pending.filter(isSummary), isLoose ? { event, due, isLoose } : { event, due, lastDue: due }];
  summaries.sort((a, b) => compare(a.event.name, b.event.name));
  return [...summaries, ...pending.filter((each) => !isSummary(each))];
}

export function isSummary({ lastDue, isLoose }: Pending): boolean {
  return lastDue !== undefined || isLoose === true;
}

function joined({ event, due: first, lastDue = first, isLoose }: Pending, due: Linear, branch: Branch): Pending {
  if (!isLoose && branch.holds(atLeast(due, lastDue))) return { event, due: first, lastDue: due };
  const earliest = branch.holds(atLeast(due, first)) ? first : due;
  return isLoose ? { event, due: earliest, isLoose } : { event, due: earliest, lastDue };
}

/** A deadline at the very instant of a call comes first. */
export function beforeEveryDeadline(configuration: Configuration): Constraint[] {
  return configuration.pending.flatMap(({ due, isLoose }) => (isLoose ? [] : [above(due, clockOf(configuration))]));
}

/** At one instant, those whose state matches come first, in the order in which they were scheduled. */
export function comesFirst(settled: Pending, time: Linear, { pending, state }: Configuration): Constraint[] {
  const place = pending.indexOf(settled);
  const matches = settled.event.from === state;
  return pending.flatMap((other, otherPlace) => {
    if (other === settled || other.isLoose) return [];
    const otherMatches = other.event.from === state;
    // Of several that are kept as one, it is not known when the one that is due first was scheduled.
    const winsTie = otherMatches === matches ? otherPlace < place && !other.lastDue : otherMatches;
    return [winsTie ? above(other.due, time) : atLeast(other.due, time)];
  });
}

/** What is left of a summary once its first deadline is settled. */
export function restOf(settled: Pending, branch: Branch): Pending[] {
  const { event, due, lastDue, isLoose } = settled;
  if (isLoose) return branch.either() ? [] : [settled];
  if (!lastDue || branch.choose([[atLeast(due, lastDue)], []]) === 0) return [];
  const next = branch.fresh();
  branch.require([atLeast(next, due), atLeast(lastDue, next)]);
  return [{ event, due: next, lastDue }];
}
