// Plays a story on the real ledger, with the reader and the player of `stipula test`.
import type { Party } from '../../language/check/contract.js';
import type { ContractCode } from '../../protocol/requests/contract.js';
import { parseDecimal } from '../../protocol/values/decimal.js';
import type { Series as StoredSeries } from '../../protocol/state/state.js';
import { parseDuration } from '../../protocol/values/duration.js';
import { occurrenceMs } from '../../protocol/values/time.js';
import { invariant, StipulaError } from '../../protocol/errors.js';
import { holdingsOf } from '../../ledger/views/holdings.js';
import type { Holding } from '../../shapes/views.js';
import { own } from '../../protocol/values/value.js';
import { loadProgram } from '../../svm/load/loader.js';
import { durationOperand, fromValue } from '../../svm/values/operand.js';
import type { Program } from '../../svm/program.js';
import { atLeast } from '../linear/constraint.js';
import { allows } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { parseScenarios } from '../../scenario/parse.js';
import { Play } from '../../scenario/play.js';
import { World } from '../../scenario/world.js';
import { everyBranch } from '../search/branch.js';
import { ClauseRun } from '../search/clause-run.js';
import type { Configuration, Series } from '../search/configuration.js';
import { wayTo } from '../search/explore.js';
import { CLOCK, FIRST_TEMPORARY, type Layout } from '../search/layout.js';
import { Observations } from '../search/observations.js';
import { quantityOf } from '../search/quantity.js';
import { SingleRuns } from '../search/single-runs.js';
import type { Call, Step } from '../search/steps.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';
import { type Played, playedAct } from './narration.js';
import { scriptOf } from './script.js';
import { demandsAtEnd, type Goal, tracesAlong } from './trace.js';

const MOST_TRACES = 4;
const WORK_PER_ACT = 2_000;

/** The contract, as the search and as the ledger know it. */
export class Stage {
  readonly runs: SingleRuns;
  private loaded: Program | undefined;

  constructor(
    readonly layout: Layout,
    readonly code: ContractCode,
  ) {
    this.runs = new SingleRuns(layout);
  }

  get program(): Program {
    return (this.loaded ??= loadProgram(this.code.bytecode));
  }
}

export interface Replay {
  /** The scenario's steps, each with what the ledger did. */
  played: Played[];
  /** By the asset's name, at the end. */
  holdings: Record<string, Holding>;
  /** That very instance, for the search to go on from. */
  reached: Configuration;
}

export function callerOf({ callers }: Call, movers?: ReadonlySet<Party>): Party {
  const caller = callers.find((party) => !movers?.has(party)) ?? callers[0];
  invariant(caller, 'a contract has a party');
  return caller;
}

export interface Trial {
  /** The first that showed what it was meant to. */
  replay: Replay | undefined;
  /** Nothing says that the steps lead to the goal: it may be only the search's summing up that made them seem to. */
  isUnfounded: boolean;
}

export function tryToReplay(goal: Goal, stage: Stage, whole: Work, shows: (replay: Replay) => boolean): Trial {
  const { node, region } = goal;
  const direct = tryAlong(wayTo(node), goal, stage, new Work(WORK_BOUNDS.story, whole), shows);
  if (direct.replay || !node.isApproximate || !region) return direct;
  // The way to a node that sums a loop up leaves rounds out.
  const events = eventsPendingIn(node.configuration);
  const way = stage.runs.wayInto(node.configuration.state, (end, work) => {
    const demands = eventsPendingIn(end) === events && demandsAtEnd(end, goal, stage.layout);
    return demands ? allows(end.region, demands, work) : false;
  });
  if (!way) return direct;
  return { ...tryAlong(way, goal, stage, new Work(WORK_BOUNDS.longRun, stage.runs.whole), shows), isUnfounded: false };
}

function eventsPendingIn({ pending }: Configuration): string {
  return [...new Set(pending.map(({ event }) => event.name))].sort().join();
}

function tryAlong(way: Step[], goal: Goal, stage: Stage, work: Work, shows: (replay: Replay) => boolean): Trial {
  const casting = { callerOf: (call: Call): Party => callerOf(call, goal.movers), isUneven: !goal.region };
  let traces = 0;
  const outcome = withinBounds(() => {
    for (const trace of tracesAlong(way, goal, stage.layout, work)) {
      if (traces++ === MOST_TRACES) break;
      const script = scriptOf(trace, casting, stage.layout, work);
      const replay = script && replayOf(script, stage, work);
      if (replay && shows(replay)) return { replay };
    }
    return { replay: undefined };
  });
  return { replay: outcome?.replay, isUnfounded: traces === 0 && (outcome !== undefined || goal.node.isApproximate) };
}

/** Undefined where the ledger refuses a step. */
function replayOf(script: string[], stage: Stage, work: Work): Replay | undefined {
  work.charge(script.length * WORK_PER_ACT + stage.code.bytecode.length);
  try {
    const { played, player } = play(script, stage);
    if (!player || player.refusal) return undefined;
    const holdings = holdingsOf(player.instance, stage.program);
    const reached = configurationOf(player, holdings, stage.layout, work);
    return reached && { played, holdings, reached };
  } catch (error) {
    if (error instanceof StipulaError) return undefined;
    throw error;
  }
}

function play(script: string[], { code, program }: Stage): { played: Played[]; player: Play | undefined } {
  const { scenarios, diagnostics } = parseScenarios(['scenario', ...script].join('\n'));
  const steps = diagnostics.length > 0 ? [] : (scenarios[0]?.steps ?? []);
  const world = new World(program);
  const played: Played[] = [];
  let player: Play | undefined;
  for (const [place, step] of steps.entries()) {
    const line = script[place] ?? '';
    if ('given' in step) {
      world.add(step.given);
      played.push({ line, sentences: [], hasFailedDeadline: false });
    } else if ('act' in step && !player?.refusal) {
      player ??= new Play({ code, program, ran: new Set() }, world);
      const beforeMs = player.sandbox.timeMs;
      player.act(step.act);
      played.push(playedAct(line, beforeMs, player));
    }
  }
  return { played, player };
}

function configurationOf(
  { instance, sandbox }: Play,
  holdings: Replay['holdings'],
  layout: Layout,
  work: Work,
): Configuration | undefined {
  const events = new Map(layout.events.map((event) => [event.name, event]));
  const inTurn = instance.deadlines.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const pending = inTurn.flatMap(({ obligation, due, series }) => {
    const event = events.get(obligation);
    return event ? [{ event, due: Linear.of(due), series: series && seriesOf(series, layout) }] : [];
  });
  return everyBranch([], FIRST_TEMPORARY, work, (branch): Configuration => {
    const now = branch.fresh();
    branch.note(atLeast(now, Linear.of(sandbox.timeMs)));
    const setting = { layout, view: 'strict', seen: new Observations() } as const;
    const run = new ClauseRun(setting, branch, Array<Linear>(layout.cellCount).fill(Linear.ZERO), now);
    run.cells[CLOCK] = now;
    for (const field of layout.contract.fields) {
      const value = own(instance.fields, field.name);
      const known = value && quantityOf(fromValue(value), layout);
      if (known) run.write(field, field.type === 'open' ? { ...known, type: 'open' } : known);
    }
    for (const asset of layout.contract.assets) {
      const amount = parseDecimal(own(holdings, asset.name)?.amount ?? '0');
      run.cells[layout.cellOf(asset)] = Linear.of(Rational.ofDecimal(amount));
    }
    const { constraints: region, nextUnknown } = branch;
    return { state: instance.state, cells: run.cells, pending, region, nextUnknown };
  })[0];
}

function seriesOf({ first, every, occurrence, count }: StoredSeries, layout: Layout): Series {
  const period = parseDuration(every);
  return {
    period: quantityOf(durationOperand(period), layout),
    end: Linear.of(occurrenceMs(first, period, count - 1)),
    left: Linear.of(count - occurrence + 1),
    outlays: [],
  };
}
