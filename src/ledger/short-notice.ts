// A call waits behind its instance's backlog. A party that could make that large, with a series that starts in the past,
// or keep topping it up, would keep another's call waiting past a deadline.
import type { Address } from '../protocol/keys/address.js';
import type { Deadline } from '../protocol/state/state.js';
import { parseDuration } from '../protocol/values/duration.js';
import { own } from '../protocol/values/value.js';
import { countUpTo, STEPS_TO_COUNT } from '../svm/series.js';
import { ledgerError } from './error-codes.js';
import type { OpenInstance } from './instance.js';

/** What is due within this time is at short notice. For as long after it had a backlog, a party gets only a few. */
const SHORT_NOTICE_MS = 30_000;
const FEW = 8;

/** For an instance that a block leaves behind. Only those whose backlog it is are noted, so none can restrict another. */
export function noteBacklog(instance: OpenInstance): void {
  const { record, program, block } = instance;
  const counts = new Map<string, number>();
  for (const deadline of record.deadlines) {
    const role = program.parties[deadline.party ?? -1];
    if (role === undefined || record.behind?.[role] === block.time) continue;
    const count = (counts.get(role) ?? 0) + firingsUpTo(block.time, instance, deadline);
    counts.set(role, count);
    if (count > FEW) record.behind = { ...record.behind, [role]: block.time };
  }
}

/** Runs a call's `apply`, and throws if that has given the caller too many firings at short notice. */
export function withinShortNotice(instance: OpenInstance, caller: Address, apply: () => void): void {
  const { record, program, block } = instance;
  if (!block.rules.defersDeadlines) return apply();
  const place = program.parties.findIndex((role) => own(record.parties, role) === caller);
  const untilMs = block.time + SHORT_NOTICE_MS - 1;
  const count = (): number =>
    record.deadlines.reduce(
      (sum, deadline) => sum + (deadline.party === place ? firingsUpTo(untilMs, instance, deadline) : 0),
      0,
    );
  const before = count();
  apply();
  const wasBehind =
    block.time < (own(record.behind ?? {}, program.parties[place] ?? '') ?? -Infinity) + SHORT_NOTICE_MS;
  const [after, most] = [count(), wasBehind ? FEW : block.limits.deadlines_per_instance];
  if (after <= Math.max(before, most)) return;
  const seconds = `${SHORT_NOTICE_MS / 1000} seconds`;
  const rule = `a party can have ${most} deadlines that are past or due within ${seconds}, and this would make ${after}`;
  throw ledgerError(
    'TOO_MANY_DEADLINES',
    wasBehind
      ? `The caller has just had more deadlines due than a block can settle. For ${seconds}, ${rule}. Call again after that.`
      : `In one instance ${rule}. Each occurrence of a series counts, so start it later.`,
  );
}

function firingsUpTo(untilMs: number, { record, block }: OpenInstance, { due, series }: Deadline): number {
  if (due > untilMs) return 0;
  if (!series) return 1;
  block.work.addSteps(STEPS_TO_COUNT);
  const start = { firstMs: series.first, period: parseDuration(series.every) };
  return countUpTo(start, untilMs, series.count, record.calendar) - series.occurrence + 1;
}
