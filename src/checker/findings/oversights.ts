// The smaller warnings: slips that are cheap to find and easy to mend.
import type { Contract, Expression, Move } from '../../language/check/contract.js';
import type { Span } from '../../language/diagnostic.js';
import { subexpressions } from '../../language/check/walk.js';
import { nearestName } from '../../protocol/words/nearest-name.js';
import { parseInstant } from '../../protocol/values/time.js';
import type { Value } from '../../protocol/values/value.js';
import type { Graph } from '../search/explore.js';
import type { Layout } from '../search/layout.js';
import { clausesOf, expressionsIn, readsTheTime, variablesIn } from '../search/uses.js';
import { dayOrInstant } from '../story/narration.js';
import { inexactAmounts } from './amounts.js';
import { divisionsByMonths, joinedNumbers } from './operators.js';
import { staleDeadlines } from './stale-deadlines.js';
import { type Warning, warning } from './wording.js';

/** Looking for a near name takes time in the number of states. */
const MOST_SUGGESTIONS = 20;

export function findOversights(layout: Layout, graphs: Graph[], emptyMoves: Move[]): Warning[] {
  return [
    ...statesNeverEntered(layout),
    ...unsetReads(graphs),
    ...emptyMoves.map(({ from, span }) =>
      warning(
        'EMPTY_MOVE',
        span,
        `${from.name} is always empty here, so nothing can be moved out of it.`,
        'Check that an earlier clause fills it, and that nothing empties it first.',
      ),
    ),
    ...pastDates(layout),
    ...unusedFields(layout.contract),
    ...joinedNumbers(layout.contract),
    ...divisionsByMonths(layout.contract),
    ...inexactAmounts(layout),
    ...staleDeadlines(layout, graphs),
  ];
}

function statesNeverEntered({ contract, flow }: Layout): Warning[] {
  const isEntered = (name: string): boolean => name === contract.agreement.to || flow.clausesInto(name).length > 0;
  const entered = contract.states.map(({ name }) => name).filter(isEntered);
  // A misspelt target is a state that nothing leaves, so those are the likeliest partners.
  entered.sort((a, b) => Number(flow.isFinal(b)) - Number(flow.isFinal(a)));
  const orphans = contract.states.filter(({ name }) => !isEntered(name));
  return orphans.map(({ name, mentions: [span = contract.agreement.span] }, place) => {
    const near = place < MOST_SUGGESTIONS ? nearestName(name, entered) : undefined;
    if (near === undefined)
      return warning('STATE_NEVER_ENTERED', span, `Nothing leads to @${name}.`, `End a clause with => @${name}.`);
    return warning(
      'STATE_NEVER_ENTERED',
      span,
      `Nothing leads to @${name}. Is it meant to be the same state as @${near}?`,
    );
  });
}

function unsetReads(graphs: Graph[]): Warning[] {
  return [...new Map(graphs.flatMap(({ seen }) => [...seen.unsetReads]))].map(([span, { name }]) =>
    warning(
      'UNSET_FIELD',
      span,
      `${name} can be read here before it has a value, and the clause then fails.`,
      `Agree on ${name}, give it an initial value, or set it in an earlier clause.`,
    ),
  );
}

function pastDates({ contract, events, earliestMs }: Layout): Warning[] {
  const times = new Set(events.flatMap(({ time, series }) => [time, series?.bound]));
  const isTimely = (whole: Expression): boolean => times.has(whole) || readsTheTime(whole);
  const timely = clausesOf(contract).flatMap(expressionsIn).filter(isTimely);
  const dates = new Map<Span, Value | undefined>();
  for (const part of timely.flatMap((each) => subexpressions(each))) {
    if (part.kind === 'literal') dates.set(part.span, part.value);
    else if (part.kind === 'read' && part.of.kind === 'field') dates.set(part.of.span, part.of.initial);
  }
  return [...dates].flatMap(([span, date]) => {
    const ms = date?.type === 'instant' ? parseInstant(date.value) : earliestMs;
    const suggestion = 'A deadline in the past falls at once, right after the call that schedules it.';
    return ms < earliestMs
      ? [warning('PAST_DATE', span, `The date ${dayOrInstant(ms)} is in the past.`, suggestion)]
      : [];
  });
}

function unusedFields(contract: Contract): Warning[] {
  const read = new Set(clausesOf(contract).flatMap(expressionsIn).flatMap(variablesIn));
  return contract.fields
    .filter((field) => field.agreed && !read.has(field))
    .map(({ name, span }) =>
      warning(
        'UNUSED_FIELD',
        span,
        `The parties agree on ${name}, but nothing uses it.`,
        'The contract does not enforce it. Use it in a guard, a move or a deadline, or leave it out.',
      ),
    );
}
