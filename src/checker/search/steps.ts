// The steps that can follow a configuration: a call, or the settling of the event that is due first.
import type { EventClause, FunctionClause, Holder, Party, Variable } from '../../language/check/contract.js';
import type { Span } from '../../language/diagnostic.js';
import { fromValue } from '../../svm/values/operand.js';
import { atLeast, equal, positive } from '../linear/constraint.js';
import { allows, type Region } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import type { Work } from '../work.js';
import { type Branch, everyBranch } from './branch.js';
import { ClauseRun, type Flow, type Setting } from './clause-run.js';
import { clockOf, type Configuration, type Pending } from './configuration.js';
import { beforeEveryDeadline, type Bookkeeping, comesFirst, restOf, withDeadline } from './deadlines.js';
import type { Definition } from './estimates.js';
import { CLOCK, FIRST_TEMPORARY } from './layout.js';
import type { Obstacle } from './observations.js';
import { callersOf, rivalsOf } from './overloads.js';
import { type Quantity, quantity, quantityOf } from './quantity.js';
import { storesTheTime } from './uses.js';

const MANY_EVENTS = 3;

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
  /** Its region still speaks of the unknowns before the step. */
  after: Configuration;
};

export interface Rules extends Setting {
  deadlines: Bookkeeping;
  work: Work;
}

export function afterAgreement(rules: Rules): Configuration[] {
  const { layout, work } = rules;
  const count = layout.cellCount + (rules.deadlines === 'untimed' ? layout.events.length : 0);
  return everyBranch([], FIRST_TEMPORARY, work, (branch) => {
    const now = branch.fresh();
    branch.note(atLeast(now, Linear.of(layout.nowMs)));
    const run = new ClauseRun(rules, branch, [now, ...Array<Linear>(count - 1).fill(Linear.ZERO)], now);
    for (const field of layout.contract.fields) {
      const agreed = (part: string): Linear => Linear.unknown(layout.fixedUnknown(field.name + part));
      if (field.agreed) run.write(field, run.calculator.any(field.type, agreed));
      else if (field.initial) run.write(field, quantityOf(fromValue(field.initial), layout));
    }
    return following(rules, branch, layout.contract.agreement.to, run.cells, []);
  });
}

export function stepsFrom(from: Configuration, rules: Rules): Step[] {
  const clauses = rules.layout.flow.clausesIn(from.state);
  rules.work.charge(clauses.length);
  const calls = clauses.flatMap((clause) => (clause.kind === 'function' ? callsOf(clause, from, rules) : []));
  if (rules.deadlines !== 'untimed')
    return [...calls, ...from.pending.flatMap((due) => settlementsOf(due, from, rules))];
  return [
    ...calls,
    ...clauses.flatMap((clause) => (clause.kind === 'event' ? untimedFirings(clause, from, rules) : [])),
  ];
}

export function callsOf(clause: FunctionClause, from: Configuration, rules: Rules): Step[] {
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
  return everyBranch([...from.region, ...inTime], from.nextUnknown, work, (branch): Step => {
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
      for (const event of run.scheduled) pending = scheduled(event, pending, run, branch, rules);
    });
    if (cause !== undefined) refuse({ kind: 'failure', cause });
    branch.note(atLeast((run.cells[CLOCK] = branch.fresh()), time));
    const after = following(rules, branch, clause.to, run.cells, pending);
    const { definitions } = run.calculator.estimates;
    return { kind: 'call', clause, callers, inputs, allowed, time, flow: run.flow, definitions, after };
  });
}

/** What a call that can be made only once is given is as fixed as an agreed value, and so is what follows from it. */
function fixedIfOnce(
  clause: FunctionClause,
  { line, column }: Span,
  { layout, work }: Rules,
): ((part: string) => Linear) | undefined {
  return layout.flow.runsOnce(clause, work)
    ? (part) => Linear.unknown(layout.fixedUnknown(`${line}:${column}${part}`))
    : undefined;
}

/** From a fixed time, many deadlines need no bounds between one another, and a month is as long in a later clause. */
function timeOfCall(clause: FunctionClause, from: Configuration, rules: Rules): Linear {
  const fixed =
    clause.events.length >= MANY_EVENTS || storesTheTime(clause) ? fixedIfOnce(clause, clause.span, rules) : undefined;
  return fixed?.(' time') ?? clockOf(from);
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

function scheduled(
  event: EventClause,
  pending: readonly Pending[],
  run: ClauseRun,
  branch: Branch,
  rules: Rules,
): readonly Pending[] {
  const { layout, deadlines, work } = rules;
  const due = run.calculator.conform(run.evaluate(event.time), 'instant').size;
  if (deadlines === 'untimed') {
    run.cells[layout.cellOf(event)] = Linear.ONE;
    return pending;
  }
  const scheduler = layout.flow.schedulerOf.get(event);
  const isSummedUpAtOnce = deadlines === 'spanned' || deadlines === 'loose';
  const isAlone = isSummedUpAtOnce && scheduler && layout.flow.runsOnce(scheduler, work);
  return withDeadline(pending, event, due, isAlone ? 'exact' : deadlines, branch);
}

export function settlementsOf(settled: Pending, from: Configuration, rules: Rules): Step[] {
  const { event, due, isLoose } = settled;
  if (isLoose && event.from !== from.state) return [];
  rules.work.charge(10 * from.pending.length);
  const time = isLoose ? Linear.unknown(from.nextUnknown) : due;
  const demands = [atLeast(time, due), atLeast(clockOf(from), time), ...comesFirst(settled, time, from)];
  if (!allows(from.region, demands, rules.work)) return [];
  return everyBranch([...from.region, ...demands], from.nextUnknown + 1, rules.work, (branch): Step => {
    const rest = restOf(settled, branch);
    const pending = from.pending.flatMap((each) => (each === settled ? rest : [each]));
    if (event.from === from.state) return firing(event, time, { ...from, pending }, branch, rules);
    rules.seen.blocked(event, { kind: 'dropped' });
    const after = following(rules, branch, from.state, from.cells, pending);
    return { kind: 'drop', clause: event, time, flow: undefined, definitions: [], after };
  });
}

function untimedFirings(event: EventClause, from: Configuration, rules: Rules): Step[] {
  const wasScheduled = positive(from.cells[rules.layout.cellOf(event)] ?? Linear.ZERO);
  return everyBranch(from.region, from.nextUnknown, rules.work, (branch) => {
    branch.require([wasScheduled]);
    return firing(event, branch.fresh(), from, branch, rules);
  });
}

function firing(clause: EventClause, time: Linear, from: Configuration, branch: Branch, rules: Rules): Step {
  const run = new ClauseRun(rules, branch, from.cells, time);
  const cause = run.failureOf(() => run.execute(clause.body));
  const { definitions } = run.calculator.estimates;
  if (cause === undefined) {
    const after = following(rules, branch, clause.to, run.cells, from.pending);
    return { kind: 'fire', clause, time, flow: run.flow, definitions, after };
  }
  rules.seen.blocked(clause, { kind: 'failure', cause });
  const after = following(rules, branch, from.state, from.cells, from.pending);
  return { kind: 'fail', clause, cause, time, flow: undefined, definitions, after };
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
