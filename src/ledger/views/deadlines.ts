import { invariant } from '../../protocol/errors.js';
import { DEFAULT_CHAIN_LIMITS } from '../../protocol/blocks/genesis.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { InstanceRecord } from '../../protocol/state/state.js';
import { formatInstant } from '../../protocol/values/time.js';
import type { Program } from '../../svm/program.js';
import { settle } from '../deadlines.js';
import { Draft } from '../draft.js';
import { LEDGER_ERRORS } from '../error-codes.js';
import { OpenInstance } from '../instance.js';
import { currentRules, type Readable } from '../records.js';
import { WORK, WorkMeter } from '../work.js';
import type { DeadlineView } from '../../shapes/views.js';

/** For a deadline behind more work than a view may do. It reads as "only if the contract is in its state then". */
const NOT_FORETOLD: DeadlineView['if_nobody_acts'] = {
  status: 'dropped',
  effects: [],
  error: { code: 'DEADLINES_FIRST', message: LEDGER_ERRORS.DEADLINES_FIRST },
};

/** Lets the ledger settle them all on a draft, so that what is foretold is what would happen. */
export function deadlineViews(state: Readable, id: Hash, timeMs: number): DeadlineView[] {
  const block = {
    height: 0,
    time: timeMs,
    limits: DEFAULT_CHAIN_LIMITS,
    rules: currentRules(state),
    work: new WorkMeter(),
    unsigned: true,
  };
  const instance = OpenInstance.open(new Draft(state), block, id);
  const { program } = instance;
  const runnable = runnableObligations(instance.record, program);
  settle(instance, Infinity, { steps: WORK.forecastLimit, firings: Infinity });
  const foretold = instance.entries.map((entry) => {
    invariant(entry.type === 'obligation', 'settling makes only firings');
    const { obligation, due, status, effects, error } = entry;
    return { obligation, due, outcome: { status, effects, ...(error && { error }) } };
  });
  const rest = instance.record.deadlines.map((deadline) => ({ ...deadline, outcome: NOT_FORETOLD }));
  return [...foretold, ...rest].map(({ obligation, due, outcome }) => {
    const clause = program.obligationsByName.get(obligation);
    invariant(clause, 'a deadline names an obligation');
    return {
      obligation,
      due,
      at: formatInstant(due),
      from: clause.from,
      to: clause.to,
      line: clause.line ?? null,
      can_run: runnable.has(obligation),
      if_nobody_acts: outcome,
    };
  });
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
