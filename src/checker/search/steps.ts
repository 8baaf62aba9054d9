// The steps that can follow a configuration: a call, or the settling of the event that is due first.
import type { EventClause, FunctionClause, Holder, Party, Variable } from '../../language/check/contract.js';
import type { Span } from '../../language/diagnostic.js';
import { fromValue } from '../../svm/values/operand.js';
import { atLeast, equal, positive } from '../linear/constraint.js';
import { allows, type Region } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import type { Work } from '../work.js';
import { type Branch, eachBranch, everyBranch } from './branch.js';
import { ClauseRun, type Flow, type Setting } from './clause-run.js';
import { clockOf, type Configuration, type Pending } from './configuration.js';
import { beforeEveryDeadline, type Bookkeeping, comesFirst, restOf, withDeadline } from './deadlines.js';
import type { Definition } from './estimates.js';
import { CLOCK, FIRST_TEMPORARY } from './layout.js';
import type { Obstacle } from './observations.js';
import { callersOf, rivalsOf } from './overloads.js';
import { type Quantity, quantity, quantityOf } from './quantity.js';
import { restOfSeries, startSeries } from './series.js';
import { storesTheTime } from './uses.js';

const MANY_EVENTS = 3;
const TIME = ' time';

export interface Call {
  kind: 'call';
  clause: FunctionClause;
  /** Any of them can make it. */
  callers: readonly Party[];
  inputs: ReadonlyMap<Variable | Holder, Quantity>;
  /** Where its guard holds. */
  allowed: Region;
}

export type Settlement =
  { kind: 'fire' | 'drop'; clause: EventClause } | { kind: 'fail'; clause: EventClause; cause: string };

export type Step = (Call | Settlement) & {
  time: Linear;
  flow: Flow | undefined;
  definitions: readonly Definition[];
  /** Several ways through its clause were taken as one, so it may hold steps that no run takes. */
  isMerged: boolean;
  /** Its region still speaks of the unknowns before the step. */
  after: Configuration;
};

export interface Rules extends Setting {
  deadlines: Bookkeeping;
  work: Work;
}

export type Agreement = Pick<Step, 'time' | 'definitions' | 'after'>;

/** The ways in which the agreement can be made. */
export function agreements(rules: Rules): Agreement[] {
  const { layout, work } = rules;
  const { fields, agreement } = layout.contract;
  const count = layout.cellCount + (rules.deadlines === 'untimed' ? layout.events.length : 0);
  return everyBranch([], FIRST_TEMPORARY, work, (branch) => {
    const clock = branch.fresh();
    const now = agreement.events.length > 0 ? Linear.unknown(layout.fixedUnknown('the time of agreeing', true)) : clock;
    branch.note(atLeast(now, Linear.of(layout.earliestMs)), atLeast(clock, now));
    const run = new ClauseRun(rules, branch, [clock, ...Array<Linear>(count - 1).fill(Linear.ZERO)], now);
    const ordinary = layout.ordinaryValues();
    if (ordinary.length > 0 && !run.follows('unusual')) branch.note(...ordinary);
    for (const field of fields) {
      const agreed = (part: string): Linear => Linear.unknown(layout.fixedUnknown(field.name + part));
      if (field.agreed) run.write(field, run.calculator.any(field.type, agreed));
      else if (field.initial) run.write(field, quantityOf(fromValue(field.initial), layout));
    }
    let pending: readonly Pending[] = [];
    for (const event of agreement.events) {
      const cause = run.failureOf(() => void (pending = scheduled(event, pending, run, rules)));
      if (cause === undefined) continue;
      rules.seen.blocked(event, { kind: 'failure', cause });
      branch.abandon();
    }
    return outcomeOf(run, following(rules, branch, agreement.to, run.cells, pending));
  });
}

export function* stepsFrom(from: Configuration, rules: Rules): Generator<Step> {
  const clauses = rules.layout.flow.clausesIn(from.state);
  rules.work.charge(clauses.length);
  for (const clause of clauses) if (clause.kind === 'function') yield* callsOf(clause, from, rules);
  for (const pending of from.pending) yield* settlementsOf(pending, from, rules);
  if (rules.deadlines !== 'untimed') return;
  for (const clause of clauses) if (clause.kind === 'event') yield* untimedFirings(clause, from, rules);
}

export function callsOf(clause: FunctionClause, from: Configuration, rules: Rules): Iterable<Step> {
  const { layout, seen, work } = rules;
  work.charge(10 * from.pending.length);
  const inTime = beforeEveryDeadline(from);
  if (!allows(from.region, inTime, work)) {
    seen.blocked(clause, { kind: 'no-time' });
    return [];
  }
  const time = timeOfCall(clause, from, rules);
  inTime.push(equal(time, clockOf(from)));
  const rivals = rivalsOf(clause, from.state, layout);
  work.charge(layout.flow.overloadsBefore(clause).length >> 2);
  return eachBranch([...from.region, ...inTime], from.nextUnknown, work, (branch): Step => {
    const run = new ClauseRun(rules, branch, from.cells, time);
    const inputs = anyInputs(clause, run, branch, rules);
    const parties = callersOf(clause, layout);
    // Which overloads a call tries first depends on who makes it.
    const callers = rivals.length > 0 ? parties.slice(branch.choose(parties.map(() => []))).slice(0, 1) : parties;
    const tried = rivals.filter((rival) => callersOf(rival, layout).some((party) => callers.includes(party)));
    const refuse = (obstacle: Obstacle): never => {
      seen.blocked(clause, obstacle);
      return branch.abandon();
    };
    let { pending } = from;
    let allowed: Region = [];
    const cause = run.failureOf(() => {
      for (const rival of tried) if (takes(rival, inputs, run)) refuse({ kind: 'overload', by: rival });
      if (clause.guard && !run.holds(clause.guard)) refuse({ kind: 'guard' });
      allowed = [...branch.constraints];
      run.execute(clause.body);
      for (const parameter of clause.assetParameters) run.giveBack(parameter);
      pending = afterDeferred(pending, run, rules);
    });
    if (cause !== undefined) refuse({ kind: 'failure', cause });
    branch.note(atLeast((run.cells[CLOCK] = branch.fresh()), time));
    const after = following(rules, branch, clause.to, run.cells, pending);
    return { kind: 'call', clause, callers, inputs, allowed, flow: run.flow, ...outcomeOf(run, after) };
  });
}

/** What a call that can be made only once is given is as fixed as an agreed value, and so is what follows from it. */
function fixedIfOnce(
  clause: FunctionClause,
  { line, column }: Span,
  { layout, work }: Rules,
): ((part: string) => Linear) | undefined {
  return layout.flow.runsOnce(clause, work)
    ? (part) => Linear.unknown(layout.fixedUnknown(`${line}:${column}${part}`, part === TIME))
    : undefined;
}

/** From a fixed time, many deadlines need no bounds between one another, and a month is as long in a later clause. */
function timeOfCall(clause: FunctionClause, from: Configuration, rules: Rules): Linear {
  const hasMany = clause.events.length >= MANY_EVENTS || clause.events.some(({ series }) => series);
  const fixed = hasMany || storesTheTime(clause) ? fixedIfOnce(clause, clause.span, rules) : undefined;
  return fixed?.(TIME) ?? clockOf(from);
}

function anyInputs(
  clause: FunctionClause,
  run: ClauseRun,
  branch: Branch,
  rules: Rules,
): Map<Variable | Holder, Quantity> {
  rules.work.charge(4 * (clause.parameters.length + clause.assetParameters.length));
  for (const parameter of clause.parameters) {
    const fixed = rules.layout.storedFactors.has(parameter) ? fixedIfOnce(clause, parameter.span, rules) : undefined;
    run.locals.set(parameter, run.calculator.any(parameter.type, fixed));
  }
  for (const parameter of clause.assetParameters) {
    const amount = branch.fresh();
    branch.note(atLeast(amount, Linear.ZERO));
    run.locals.set(parameter, quantity('number', amount));
  }
  return new Map(run.locals);
}

function takes(rival: FunctionClause, inputs: Call['inputs'], run: ClauseRun): boolean {
  const byName = new Map([...inputs].map(([{ name }, value]) => [name, value]));
  for (const parameter of [...rival.parameters, ...rival.assetParameters]) {
    const value = byName.get(parameter.name);
    if (value) run.locals.set(parameter, value);
  }
  return !rival.guard || run.holds(rival.guard);
}

/** The pending deadlines once the clause has ended. */
function afterDeferred(pending: readonly Pending[], run: ClauseRun, rules: Rules): readonly Pending[] {
  return run.deferred.reduce(
    (list, each) =>
      each.kind === 'cancel' ? cancelled(each.label, list, run, rules) : scheduled(each.event, list, run, rules),
    pending,
  );
}

function cancelled(
  label: string | undefined,
  pending: readonly Pending[],
  run: ClauseRun,
  { layout, deadlines, work }: Rules,
): readonly Pending[] {
  if (label === undefined) return pending;
  work.charge(layout.events.length >> 2);
  for (const event of deadlines === 'untimed' ? layout.events : [])
    if (event.label === label) run.cells[layout.cellOf(event)] = Linear.ZERO;
  return pending.filter(({ event }) => event.label !== label);
}

function scheduled(event: EventClause, before: readonly Pending[], run: ClauseRun, rules: Rules): readonly Pending[] {
  const { layout, deadlines, work } = rules;
  const due = run.calculator.conform(run.evaluate(event.time), 'instant').size;
  const series = event.series && startSeries(event, event.series, due, run);
  const pending = cancelled(event.label, before, run, rules);
  if (event.series && !series) return pending;
  if (deadlines === 'untimed') {
    run.cells[layout.cellOf(event)] = Linear.ONE;
    return pending;
  }
  const scheduler = layout.flow.schedulerOf.get(event);
  const isSummedUpAtOnce = deadlines === 'spanned' || (deadlines === 'loose' && !series);
  const isAlone =
    isSummedUpAtOnce && (event.label !== undefined || !scheduler || layout.flow.runsOnce(scheduler, work));
  return withDeadline(pending, { event, due, series }, isAlone ? 'exact' : deadlines, run.branch);
}

export function settlementsOf(settled: Pending, from: Configuration, rules: Rules): Iterable<Step> {
  const { event, due, isLoose } = settled;
  rules.work.charge(10 * from.pending.length);
  const time = isLoose ? Linear.unknown(from.nextUnknown) : due;
  const demands = [atLeast(time, due), atLeast(clockOf(from), time), ...comesFirst(settled, time, from)];
  if (!allows(from.region, demands, rules.work)) return [];
  return eachBranch([...from.region, ...demands], from.nextUnknown + 1, rules.work, (branch): Step => {
    const run = new ClauseRun(rules, branch, from.cells, time);
    const { series } = settled;
    const rest = series ? restOfSeries(settled, series, run) : restOf(settled, branch);
    const pending = from.pending.flatMap((each) => (each === settled ? rest : [each]));
    return settlement(event, { ...from, pending }, run, rules);
  });
}

function untimedFirings(event: EventClause, from: Configuration, rules: Rules): Step[] {
  const wasScheduled = positive(from.cells[rules.layout.cellOf(event)] ?? Linear.ZERO);
  return everyBranch(from.region, from.nextUnknown, rules.work, (branch) => {
    branch.require([wasScheduled]);
    return settlement(event, from, new ClauseRun(rules, branch, from.cells, branch.fresh()), rules);
  });
}

/** `from` no longer has the deadline that is settled. */
function settlement(clause: EventClause, from: Configuration, run: ClauseRun, rules: Rules): Step {
  const isInState = clause.from === from.state;
  let isPassedOver = !isInState;
  const cause = run.failureOf(() => {
    isPassedOver ||= clause.guard !== undefined && !run.holds(clause.guard);
    if (!isPassedOver) run.execute(clause.body);
  });
  if (cause === undefined && !isPassedOver) {
    const pending = afterDeferred(from.pending, run, rules);
    const after = following(rules, run.branch, clause.to, run.cells, pending);
    return { kind: 'fire', clause, flow: run.flow, ...outcomeOf(run, after) };
  }
  const unchanged = following(rules, run.branch, from.state, from.cells, from.pending);
  const outcome = { clause, flow: undefined, ...outcomeOf(run, unchanged) };
  rules.seen.blocked(
    clause,
    cause !== undefined ? { kind: 'failure', cause } : { kind: isInState ? 'guard' : 'dropped' },
  );
  return cause === undefined ? { kind: 'drop', ...outcome } : { kind: 'fail', cause, ...outcome };
}

function outcomeOf(run: ClauseRun, after: Configuration): Pick<Step, 'time' | 'definitions' | 'isMerged' | 'after'> {
  return { time: run.now, definitions: run.calculator.estimates.definitions, isMerged: run.isMerged, after };
}

/** A deadline for a state that cannot come again will only be dropped, so it is forgotten at once. */
function following(
  { layout, work }: Rules,
  { constraints, nextUnknown }: Branch,
  state: string,
  cells: readonly Linear[],
  pending: readonly Pending[],
): Configuration {
  const live = pending.filter(({ event }) => layout.flow.mayLead(state, event.from, work));
  return { state, cells, pending: live, region: constraints, nextUnknown };
}
