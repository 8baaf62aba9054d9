// Which clauses can never run. The ideal search proposes them; a strict one, or the control flow alone, must agree.
import type { Clause, EventClause, FunctionClause, Move, Statement } from '../../language/check/contract.js';
import { printExpression } from '../../language/check/print.js';
import { subexpressions } from '../../language/check/walk.js';
import { Linear } from '../linear/linear.js';
import { everyBranch } from '../search/branch.js';
import { ClauseRun } from '../search/clause-run.js';
import { clausesRunBy, edgesOf, explore, type Graph, isExact, PRECISIONS } from '../search/explore.js';
import { FIRST_TEMPORARY, type Layout } from '../search/layout.js';
import { type Obstacle, Observations } from '../search/observations.js';
import { SingleRuns } from '../search/single-runs.js';
import { clausesOf } from '../search/uses.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';

export type Doubt = 'bound' | 'loop' | 'rounding';

export interface Reachability {
  /** With what stands in the way, where the clause's state is reached at all. */
  unreachable: Map<Clause, Obstacle | undefined>;
  undecided: Map<Clause, Doubt>;
  states: ReadonlySet<string>;
  emptyMoves: Move[];
}

/** `ideal` are the graphs of the ideal search, and `strict` gives a complete graph of the strict one if there is any. */
export function decideReachability(layout: Layout, ideal: Graph[], strict: () => Graph | undefined): Reachability {
  const obstacles = evidentObstacles(layout);
  const evident = layout.flow.reach(new Set(obstacles.keys())).clauses;
  const complete = ideal.find(({ isComplete }) => isComplete);
  const ran = complete ? clausesRunBy(edgesOf(complete)) : evident;
  const proposed = [...evident].filter((clause) => !ran.has(clause));
  const empty = [...(complete?.seen.moves ?? [])].flatMap(([move, everHeld]) => (everHeld ? [] : [move]));
  const proof = proposed.length + empty.length > 0 ? strict() : undefined;
  const mayRun = proof ? clausesRunBy(edgesOf(proof)) : evident;
  const live = layout.flow.reach(new Set([...obstacles.keys(), ...proposed.filter((clause) => !mayRun.has(clause))]));
  const witnessed = clausesRunBy(ideal.flatMap(edgesOf).filter(isExact));
  const unseen = [...live.clauses].filter((clause) => !witnessed.has(clause));
  for (const clause of new SingleRuns(layout).seenToRun(unseen)) witnessed.add(clause);

  const result: Reachability = {
    unreachable: new Map(),
    undecided: new Map(),
    states: live.states,
    emptyMoves: empty.filter((move) => proof && !proof.seen.moves.get(move)),
  };
  for (const clause of clausesOf(layout.contract)) {
    if (!live.clauses.has(clause)) {
      result.unreachable.set(clause, obstacles.get(clause) ?? complete?.seen.obstacles.get(clause));
    } else if (!witnessed.has(clause)) {
      const isWithinBound = ran.has(clause) ? ideal[0]?.isComplete : proof && proof.precision.deadlines !== 'untimed';
      result.undecided.set(clause, !isWithinBound ? 'bound' : ran.has(clause) ? 'loop' : 'rounding');
    }
  }
  return result;
}

/** Runs the strict search when it is first needed, and not at all where it could not differ from the ideal one. */
export function strictSearch(layout: Layout, ideal: Graph[]): () => Graph | undefined {
  let graphs: Graph[] | undefined;
  return () => {
    const complete = ideal.find(({ isComplete }) => isComplete);
    if (!complete?.seen.strictnessMatters) return complete;
    graphs ??= explore({ layout, view: 'zoned', workEach: WORK_BOUNDS.search }, PRECISIONS.slice(ideal.length - 1));
    return graphs.find(({ isComplete }) => isComplete);
  };
}

/** What can be seen in one function alone, and so in a contract of any size and with any loops. */
function evidentObstacles(layout: Layout): Map<Clause, Obstacle> {
  const obstacles = new Map<Clause, Obstacle>();
  const work = new Work(WORK_BOUNDS.search);
  withinBounds(() => {
    for (const clause of layout.contract.functions) {
      if (isConstantlyFalse(clause, layout, work)) obstacles.set(clause, { kind: 'guard' });
      for (const event of overtakenEvents(clause, layout, work)) obstacles.set(event, { kind: 'dropped' });
    }
  });
  return obstacles;
}

function isConstantlyFalse({ guard }: FunctionClause, layout: Layout, work: Work): boolean {
  if (!guard || subexpressions(guard).some(({ kind }) => kind === 'read' || kind === 'now')) return false;
  const verdicts = everyBranch([], FIRST_TEMPORARY, work, (branch) => {
    const run = new ClauseRun({ layout, view: 'zoned', seen: new Observations() }, branch, [], Linear.ZERO);
    let holds = true;
    run.failureOf(() => void (holds = run.holds(guard)));
    return holds;
  });
  return !verdicts.includes(true);
}

/** Events with an earlier twin, for the same state and instant, that is sure to leave that state for the instant. */
function overtakenEvents(clause: FunctionClause, layout: Layout, work: Work): EventClause[] {
  const certain = new Set(clause.body.flatMap((each) => (each.kind === 'schedule' ? [each.event] : [])));
  const taken = new Set<string>();
  return clause.events.filter((event) => {
    if (event.series) return false;
    const time = printExpression(event.time);
    const key = `${event.from} ${time}`;
    if (taken.has(key)) return true;
    const entrances = layout.flow.clausesInto(event.from);
    work.charge(entrances.length);
    const isFinal = entrances.every(({ kind }) => kind === 'function') && event.body.every(cannotFail);
    const isSure = certain.has(event) && event.label === undefined && !event.guard;
    if (isSure && isFinal && !time.endsWith('...')) taken.add(key);
    return false;
  });
}

function cannotFail(statement: Statement): boolean {
  return statement.kind === 'move'
    ? !statement.amount
    : statement.kind === 'message' && statement.value.kind === 'literal';
}
