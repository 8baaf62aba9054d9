import type { Hash } from '../../protocol/encoding/hash.js';
import { own } from '../../protocol/values/value.js';
import { openClauses } from '../../svm/explain/open-clauses.js';
import { isOpenIn, isOpenTo } from '../../svm/run/refusals.js';
import { contextOf } from '../instance.js';
import { programOf } from '../programs.js';
import { currentRules, readContract, readInstance, type Readable } from '../records.js';
import { runnableObligations, scheduleView } from './deadlines.js';
import { fieldValuesOf, holdingsOf, kindOfGroup } from './holdings.js';
import type { HistoryEntry, InstanceSummary, InstanceView } from '../../shapes/views.js';

const STEPS_SHOWN = 100;
const HISTORY_LENGTH = 1024 * 1024;

/** Gives a step of the history, counted from 1, if it is at hand. */
export type StepReader = (step: number) => HistoryEntry | undefined;

export function instanceSummary(state: Readable, id: Hash): InstanceSummary {
  const record = readInstance(state, id);
  const { program } = programOf(state, record.contract_id);
  const open = program.functions.filter((clause) => isOpenIn(clause, record.state));
  const runnable = runnableObligations(record, program);
  return {
    instance_id: id,
    contract_id: record.contract_id,
    contract_name: readContract(state, record.contract_id).metadata?.name ?? null,
    state: record.state,
    step: record.step,
    agreed_height: record.height,
    parties: Object.fromEntries(program.parties.map((role) => [role, own(record.parties, role) ?? ''])),
    assets: holdingsOf(record, program),
    waiting_for: program.parties.filter((role) => open.some((clause) => isOpenTo(clause, [role]))),
    next_deadline: record.deadlines.find(({ obligation }) => runnable.has(obligation))?.due ?? null,
  };
}

export function instanceView(
  state: Readable,
  id: Hash,
  { timeMs, step }: { timeMs: number; step: StepReader },
): InstanceView {
  const record = readInstance(state, id);
  const stored = programOf(state, record.contract_id);
  const { program } = stored;
  const kinds = program.assetGroups.flatMap(({ members }, group) =>
    members.map((member) => [member, kindOfGroup(record, group)] as const),
  );
  const types = program.fields.map(({ name, type }) => [name, own(record.fields, name)?.type ?? type] as const);
  const newestFirst = Array.from({ length: Math.min(STEPS_SHOWN, record.step) }, (_, back) => record.step - back);
  return {
    ...instanceSummary(state, id),
    time: timeMs,
    ...(record.calendar && { calendar: record.calendar }),
    fields: fieldValuesOf(record),
    field_types: Object.fromEntries(types),
    asset_kinds: Object.fromEntries(kinds),
    ...(record.deadlines.length === 0 ? { deadlines: [] } : scheduleView(state, id, timeMs)),
    next: openClauses(program, contextOf(record, stored, currentRules(state)), timeMs),
    history: readSteps(newestFirst, step).reverse(),
  };
}

/** It stops at a step that is not at hand, and once it has read a megabyte. */
export function readSteps(steps: readonly number[], read: StepReader): HistoryEntry[] {
  const entries: HistoryEntry[] = [];
  let length = 0;
  for (const step of steps) {
    const entry = length < HISTORY_LENGTH ? read(step) : undefined;
    if (!entry) break;
    entries.push(entry);
    length += JSON.stringify(entry).length;
  }
  return entries;
}
