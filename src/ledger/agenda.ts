// An instance's pending deadlines: what is added, in which order and at whose expense, and what is taken away.
import type { Effect } from '../protocol/blocks/entries.js';
import type { Address } from '../protocol/keys/address.js';
import type { Deadline, InstanceRecord } from '../protocol/state/state.js';
import { formatDuration, parseDuration } from '../protocol/values/duration.js';
import { occurrenceMs } from '../protocol/values/time.js';
import { own } from '../protocol/values/value.js';
import type { MachineEffect } from '../svm/execution.js';
import type { Program } from '../svm/program.js';
import { CALENDAR_STEPS } from '../svm/values/time-arithmetic.js';
import type { BlockContext } from './context.js';
import { ledgerError } from './error-codes.js';

type Scheduling = MachineEffect & { type: 'schedule' };

/**
 * For each party's calls, and for the agreement. Series go on with no request behind them, so these bound how much one
 * signer can make the chain write, and how fast an instance's backlog can grow.
 */
const SERIES_LIMITS = { occurrences: 30_000, fast: 4, fastUnderMs: 3_600_000 } as const;

/** When the occurrence after this one is due, if there is one. */
function nextDueMs({ series, due }: Deadline, { calendar }: InstanceRecord): number | undefined {
  if (!series || series.occurrence === series.count) return undefined;
  return Math.max(due, occurrenceMs(series.first, parseDuration(series.every), series.occurrence, calendar));
}

/** It changes the record's list in place, but never a deadline, so that a copy of the list stays as it was. */
export class Agenda {
  constructor(
    private readonly record: InstanceRecord,
    private readonly program: Program,
    private readonly block: BlockContext,
  ) {}

  /** Without a caller it is the agreement's. Throws TOO_MANY_DEADLINES. */
  schedule(effect: Scheduling, caller: Address | undefined): Effect[] {
    const { deadlines, parties } = this.record;
    const { obligation, dueMs: due, series } = effect;
    const label = this.program.obligationsByName.get(obligation)?.label;
    const replaced = label === undefined ? undefined : deadlines.find((pending) => pending.label === label);
    const effects = label === undefined ? [] : this.cancel(label, 'replaced');
    if (series?.count === 0) return effects;

    const deadline: Deadline = { due, ...(label !== undefined && { label }), obligation };
    const repeats = series && { count: series.count, every: formatDuration(series.period, true) };
    effects.push({ type: 'deadline', ...deadline, ...repeats });
    if (repeats) deadline.series = { ...repeats, first: due, occurrence: 1 };
    const lastOrder = deadlines.reduce((highest, { order = 0 }) => Math.max(highest, order), 0);
    if (series || lastOrder > 0) deadline.order = lastOrder + 1;
    if (caller !== undefined && this.block.rules.reservesDeadlineSlots) {
      deadline.party = this.program.parties.findIndex((role) => own(parties, role) === caller);
    }
    // To replace one's own takes no further place.
    if (!replaced || replaced.party !== deadline.party) this.checkRoom(deadline);
    if (series) this.checkSeries(deadline);
    this.insert(deadline);
    return effects;
  }

  cancel(label: string, reason: 'cancelled' | 'replaced' = 'cancelled'): Effect[] {
    const { deadlines } = this.record;
    const place = deadlines.findIndex((pending) => pending.label === label);
    const dropped = place < 0 ? [] : deadlines.splice(place, 1);
    return dropped.map(({ due, obligation }) => ({ due, label, obligation, reason, type: 'cancel' }));
  }

  /** Takes a deadline that is being settled. A series keeps its place, for its next occurrence. */
  take(deadline: Deadline): void {
    const { deadlines } = this.record;
    deadlines.splice(deadlines.indexOf(deadline), 1);
    const { series, queued: _, ...kept } = deadline;
    if (!series) return;
    this.block.work.addSteps(CALENDAR_STEPS);
    const due = nextDueMs(deadline, this.record);
    if (due !== undefined) this.insert({ ...kept, due, series: { ...series, occurrence: series.occurrence + 1 } });
  }

  private insert(deadline: Deadline): void {
    const { deadlines } = this.record;
    const { time, rules } = this.block;
    if (rules.defersDeadlines && deadline.due < time) deadline.queued = time;
    const comesFirst = ({ due, order = 0 }: Deadline): boolean =>
      due < deadline.due || (due === deadline.due && order <= (deadline.order ?? 0));
    deadlines.splice(deadlines.findLastIndex(comesFirst) + 1, 0, deadline);
  }

  private checkSeries(added: Deadline): void {
    const all = [...this.record.deadlines, added].flatMap(
      ({ party, series }) => (party === added.party && series) || [],
    );
    const occurrences = all.reduce((sum, { count, occurrence }) => sum + count - occurrence + 1, 0);
    const refuse = (excess: string): never => {
      const who = added.party === undefined ? 'An agreement' : 'In one instance, a party';
      throw ledgerError('TOO_MANY_DEADLINES', `${who} can have ${excess}.`);
    };
    if (occurrences > SERIES_LIMITS.occurrences)
      refuse(`series with ${SERIES_LIMITS.occurrences} occurrences to come, and this would make ${occurrences}`);
    if (isFast(added.series) && all.filter(isFast).length > SERIES_LIMITS.fast)
      refuse(`${SERIES_LIMITS.fast} series that recur more often than hourly, and this is one more`);
  }

  /** However many the others have pending, a party may have its equal share. Deadlines from before this rule are nobody's. */
  private checkRoom({ party }: Deadline): void {
    const { deadlines, parties } = this.record;
    const limit = this.block.limits.deadlines_per_instance;
    if (deadlines.length < limit) return;
    const share = Math.ceil(limit / new Set(Object.values(parties)).size);
    if (party !== undefined && deadlines.filter((pending) => pending.party === party).length < share) return;
    throw ledgerError('TOO_MANY_DEADLINES', `An instance can have ${limit} pending deadlines, and this adds more.`);
  }
}

function isFast(series: Deadline['series']): boolean {
  const period = series && parseDuration(series.every);
  return period?.months === 0 && period.ms < SERIES_LIMITS.fastUnderMs;
}
