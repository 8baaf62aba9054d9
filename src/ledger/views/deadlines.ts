import { invariant } from '../../protocol/errors.js';
import { DEFAULT_CHAIN_LIMITS } from '../../protocol/blocks/genesis.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Deadline, InstanceRecord } from '../../protocol/state/state.js';
import { formatInstant } from '../../protocol/values/time.js';
import type { Obligation, Program } from '../../svm/program.js';
import { settle } from '../deadlines.js';
import { Draft } from '../draft.js';
import { LEDGER_ERRORS } from '../error-codes.js';
import { OpenInstance } from '../instance.js';
import { currentRules, type Readable } from '../records.js';
import { WORK, WorkMeter } from '../work.js';
import type { DeadlineView, InstanceView } from '../../shapes/views.js';

/** For a deadline behind more work than a view may do. It reads as "only if the contract is in its state then". */
const NOT_FORETOLD: DeadlineView['if_nobody_acts'] = {
  status: 'dropped',
  effects: [],
  error: { code: 'DEADLINES_FIRST', message: LEDGER_ERRORS.DEADLINES_FIRST },
};

const CANCELLED: DeadlineView['if_nobody_acts'] = { status: 'dropped', effects: [], reason: 'cancelled' };

/** Beyond one for each pending deadline. A loan of thirty years has 360. */
const FURTHER_OCCURRENCES = 400;

type Foretold = Pick<DeadlineView, 'obligation' | 'due' | 'occurrence' | 'count' | 'if_nobody_acts'>;

/** Lets the ledger settle them on a draft, so that what is foretold is what would happen. */
export function scheduleView(state: Readable, id: Hash, timeMs: number): Pick<InstanceView, 'deadlines' | 'series'> {
  const block = {
    height: 0,
    time: timeMs,
    limits: DEFAULT_CHAIN_LIMITS,
    rules: currentRules(state),
    work: new WorkMeter(),
    unsigned: true,
  };
  const instance = OpenInstance.open(new Draft(state), block, id);
  const { program, record } = instance;
  const runnable = runnableObligations(record, program);
  const clauseOf = ({ obligation }: Pick<Deadline, 'obligation'>): Obligation => {
    const clause = program.obligationsByName.get(obligation);
    invariant(clause, 'a deadline names an obligation');
    return clause;
  };
  const series = record.deadlines.flatMap(({ obligation, label, series: pending }) => {
    const { from, line = null } = clauseOf({ obligation });
    return pending
      ? [{ obligation, ...(label && { label }), from, line, can_run: runnable.has(obligation), ...pending }]
      : [];
  });
  const deadlines = foretell(instance).map(({ obligation, due, occurrence, count, if_nobody_acts }) => {
    const { from, to, line = null, label, guard } = clauseOf({ obligation });
    const details = {
      ...(label && { label }),
      ...(occurrence && { occurrence, count }),
      ...(guard?.text && { guard: guard.text }),
    };
    const can_run = runnable.has(obligation);
    return { obligation, due, at: formatInstant(due), from, to, line, ...details, can_run, if_nobody_acts };
  });
  return { deadlines, ...(series.length > 0 && { series }) };
}

function foretell(instance: OpenInstance): Foretold[] {
  const { deadlines } = instance.record;
  const byLabel = new Map(deadlines.map((deadline) => [deadline.label, deadline.series]));
  settle(instance, Infinity, { steps: WORK.forecastLimit, firings: deadlines.length + FURTHER_OCCURRENCES });
  const listed: Foretold[] = [];
  // They are pending now, and a party may yet prevent what would cancel them.
  const cancelled: Foretold[] = [];
  for (const entry of instance.entries) {
    invariant(entry.type === 'obligation', 'settling makes only firings');
    const { status, effects, error, reason, label, occurrence } = entry;
    listed.push({ ...entry, if_nobody_acts: { status, effects, ...(error && { error }), ...(reason && { reason }) } });
    const series = label === undefined ? undefined : byLabel.get(label);
    if (series && occurrence) byLabel.set(label, { ...series, occurrence: occurrence + 1 });
    for (const effect of effects) {
      if (effect.type === 'cancel')
        cancelled.push({ ...effect, ...byLabel.get(effect.label), if_nobody_acts: CANCELLED });
    }
  }
  const rest = deadlines.map((deadline) => ({ ...deadline, ...deadline.series, if_nobody_acts: NOT_FORETOLD }));
  return [...listed, ...cancelled, ...rest].sort((a, b) => a.due - b.due);
}

/** Those to whose state some clauses lead. Guards and times are not considered, so it errs towards "can run". */
export function runnableObligations({ state, deadlines }: InstanceRecord, program: Program): Set<string> {
  if (deadlines.length === 0) return new Set();
  const reached = new Set([state]);
  const exits = new Map<string, string[]>();
  const link = (from: string, to: string): unknown => exits.get(from)?.push(to) ?? exits.set(from, [to]);
  for (const { states = [state], to } of program.functions) for (const from of states) link(from, to);
  for (const { from, to } of program.obligations) link(from, to);
  // A set's iterator also visits what is added on the way.
  for (const from of reached) for (const to of exits.get(from) ?? []) reached.add(to);
  return new Set(program.obligations.filter(({ from }) => reached.has(from)).map(({ name }) => name));
}
