// All the findings on one contract.
import type { Clause, Contract, Field, Move } from '../language/check/contract.js';
import { inSourceOrder } from '../language/diagnostic.js';
import { LANGUAGE_LIMITS } from '../language/limits.js';
import type { ContractCode } from '../protocol/requests/contract.js';
import { append } from './append.js';
import { findConditions } from './findings/conditions.js';
import { LockSearch } from './findings/locks.js';
import { findOversights } from './findings/oversights.js';
import { decideReachability, type Doubt, type Reachability, strictSearch } from './findings/reachability.js';
import { mayGoStale } from './findings/stale-deadlines.js';
import { findStalls } from './findings/stalls.js';
import {
  describeDoubt,
  describeLock,
  describeStall,
  DOUBTS,
  linesInWords,
  nameOf,
  type Warning,
  warning,
  whyUnreachable,
} from './findings/wording.js';
import type { ClausePlace, Findings } from './report.js';
import { explore, type Graph } from './search/explore.js';
import { Layout } from './search/layout.js';
import { statementsOf } from './search/uses.js';
import { Stage } from './story/replay.js';
import { WORK_BOUNDS } from './work.js';

/**
 * `code` is what `contract` compiles to, and stories are replayed on it. Agreements are taken to be made at `nowMs` or
 * later. The same three always give the same findings.
 */
export function analyseContract(contract: Contract, code: ContractCode, nowMs: number): Findings {
  const layout = new Layout(contract, nowMs);
  const sought = asksOnlyWhatRuns(layout) ? layout.flow.reach(new Set()).clauses : undefined;
  const graphs = explore({ layout, view: 'ideal', workEach: WORK_BOUNDS.search, sought });
  const strict = strictSearch(layout, graphs);
  const reachability = decideReachability(layout, graphs, strict);
  const { diagnostics: ofClauses, ...clauses } = clauseFindings(layout, graphs, reachability);
  const { diagnostics: ofAssets, ...assets } = assetFindings(new Stage(layout, code), graphs, strict);
  const diagnostics = [...ofAssets, ...findOversights(layout, graphs, reachability.emptyMoves), ...ofClauses];
  return {
    diagnostics: inSourceOrder(diagnostics.slice(0, LANGUAGE_LIMITS.diagnostics)),
    ...clauses,
    ...assets,
    unreachable_states: contract.states.map(({ name }) => name).filter((name) => !reachability.states.has(name)),
  };
}

/** With no moves, no stale deadline, no decisive agreed value and no field unset, a clause that was seen to run is done. */
function asksOnlyWhatRuns(layout: Layout): boolean {
  const { contract, decisive, events } = layout;
  if (events.some((event) => mayGoStale(event, layout))) return false;
  const isIdle = (field: Field): boolean => (field.agreed ? !decisive.has(field) : field.initial !== undefined);
  return movesIn(contract).length === 0 && contract.fields.every(isIdle);
}

function placesIn({ contract, events }: Layout): (clause: Clause) => ClausePlace {
  const indices = new Map<Clause, number>();
  for (const list of [contract.functions, events]) list.forEach((clause, index) => indices.set(clause, index));
  return (clause) => {
    const { span, kind, name } = clause;
    return { line: span.line, column: span.column, kind, name, index: indices.get(clause) ?? 0 };
  };
}

function clauseFindings(
  layout: Layout,
  graphs: Graph[],
  reachability: Reachability,
): Pick<Findings, 'diagnostics' | 'unreachable' | 'undecided' | 'conditions'> {
  const complete = graphs.find(({ isComplete }) => isComplete);
  const conditions = (complete ? findConditions(complete, layout) : [])
    .filter(({ clause }) => !reachability.unreachable.has(clause))
    .sort((a, b) => a.clause.span.line - b.clause.span.line);
  const dead = [...reachability.unreachable.keys()].map((clause) => ({
    clause,
    reason: whyUnreachable(clause, reachability, layout),
  }));
  const placeOf = placesIn(layout);
  const subject = (clause: Clause): string => nameOf(clause).replace(/^the /, 'The ');
  return {
    diagnostics: [
      ...doubtWarnings(reachability.undecided),
      ...dead.map(({ clause, reason }) =>
        warning('UNREACHABLE_CLAUSE', clause.span, `${subject(clause)} can never run, because ${reason}.`),
      ),
      ...conditions
        .filter(({ isHidden }) => isHidden)
        .map(({ clause, requires }) =>
          warning(
            'CONDITIONAL_CLAUSE',
            clause.span,
            `${subject(clause)} can run only if ${requires.join(' && ')}.`,
            clause.kind === 'event' && layout.flow.schedulerOf.has(clause)
              ? 'Check the agreed values, or demand this in the guard of the function that schedules it.'
              : 'Check the agreed values, or count the later time from the earlier one, as in start + period.',
          ),
        ),
    ],
    unreachable: dead.map(({ clause, reason }) => ({ ...placeOf(clause), reason })),
    undecided: [...reachability.undecided].map(([clause, doubt]) => ({ ...placeOf(clause), reason: DOUBTS[doubt] })),
    conditions: conditions.map(({ clause, requires }) => ({ ...placeOf(clause), requires })),
  };
}

/** One for each cause, since a search that stops leaves many clauses in doubt at once. */
function doubtWarnings(undecided: Reachability['undecided']): Warning[] {
  const byDoubt = new Map<Doubt, Clause[]>();
  for (const [clause, doubt] of undecided) append(byDoubt, doubt, clause);
  return [...byDoubt].flatMap(([doubt, [first, ...others]]) => {
    if (!first) return [];
    const lines = linesInWords(others.map(({ span }) => span.line));
    const rest = others.length === 0 ? '' : ` The same goes for ${lines}.`;
    return [
      warning(
        'NOT_DECIDED',
        first.span,
        `It is not decided whether ${nameOf(first)} can run: ${DOUBTS[doubt]}.${rest}`,
      ),
    ];
  });
}

function assetFindings(
  stage: Stage,
  graphs: Graph[],
  strict: () => Graph | undefined,
): Pick<Findings, 'diagnostics' | 'locked' | 'stalled'> {
  const { contract } = stage.layout;
  const [finest] = graphs;
  const moves = movesIn(contract);
  if (!finest || !moves.some(({ to }) => to.kind === 'asset')) return { diagnostics: [], locked: [], stalled: [] };
  const complete = graphs.find(({ isComplete }) => isComplete);
  const search = new LockSearch(stage);
  const searched = new Set([finest, complete ?? finest]);
  for (const graph of searched) search.inWholeNodes(graph);
  for (const graph of searched) if (graph.precision.deadlines !== 'untimed') search.inPartsOfNodes(graph);
  const rounded =
    moves.some(({ amount }) => amount) && search.found.size < contract.assets.length ? strict() : undefined;
  if (rounded && rounded !== complete) search.inRounding(rounded);
  const locks = contract.assets.flatMap((asset) => search.found.get(asset) ?? []).map(describeLock);

  const timed = complete?.precision.deadlines === 'untimed' ? undefined : complete;
  const { stalls, isFinished } = findStalls(timed ?? finest, stage);
  const stalled = stalls.map(describeStall);
  const diagnostics = [...locks, ...stalled].map((each) => each.warning);
  for (const doubt of search.doubtful.values())
    if (!search.found.has(doubt.asset)) diagnostics.push(describeDoubt(doubt));
  if (!timed || !isFinished || !search.isFinished) {
    const message = `It is not decided whether more assets can be locked or stalled: ${DOUBTS.bound}.`;
    diagnostics.unshift(warning('NOT_DECIDED', contract.assets[0]?.span ?? contract.agreement.span, message));
  }
  return { diagnostics, locked: locks.map(({ lock }) => lock), stalled: stalled.map(({ stall }) => stall) };
}

function movesIn(contract: Contract): Move[] {
  return statementsOf(contract).filter((each) => each.kind === 'move');
}
