// The deadlines that an agreement itself would set, found by running it as a node will.
import { printTime } from '../../language/check/print.js';
import { DECIMAL_PLACES } from '../../protocol/values/decimal.js';
import { DAY_MS, formatDuration } from '../../protocol/values/duration.js';
import { LIMITS } from '../../protocol/limits.js';
import { printable } from '../../protocol/words/text.js';
import type { MachineEffect } from '../../svm/execution.js';
import { runAgreement } from '../../svm/run/machine.js';
import type { GivenArguments, TermContext } from './describe-terms.js';
import { timesInWords } from './plain-words.js';
import type { DeadlineFacts } from './request-facts.js';

type Scheduling = MachineEffect & { type: 'schedule' };

/** It may be submitted at any time up to `expires`, so a date is given only if it is the same at both ends of that. */
export function agreedDeadlines(given: GivenArguments, context: TermContext, expires: number): DeadlineFacts[] {
  const { program, contract, parties, symbols, calendar } = context;
  const kinds = symbols.map((symbol) => ({ symbol, decimals: DECIMAL_PLACES }));
  const values = Object.entries(given).map(
    ([name, value]) => [name, typeof value === 'number' ? String(value) : value] as const,
  );
  const scheduledAt = (nowMs: number): Scheduling[] => {
    const outcome = runAgreement(program, {
      parties,
      kinds,
      calendar,
      nowMs,
      arguments: Object.fromEntries(values),
      cutsTexts: true,
    });
    let pending: Scheduling[] = [];
    const labelOf = ({ obligation }: Scheduling): string | undefined =>
      program.obligationsByName.get(obligation)?.label;
    for (const effect of outcome.ok ? outcome.effects : []) {
      if (effect.type !== 'schedule' && effect.type !== 'cancel') continue;
      // A name that is scheduled again is replaced, as in the ledger.
      const label = effect.type === 'cancel' ? effect.label : labelOf(effect);
      if (label !== undefined) pending = pending.filter((each) => labelOf(each) !== label);
      if (effect.type === 'schedule') pending.push(effect);
    }
    return pending;
  };
  // A day more, so that the two always lie in different months.
  const earliest = new Set(
    scheduledAt(Math.max(0, expires - LIMITS.expiryMs - DAY_MS)).map((each) => JSON.stringify(each)),
  );
  return scheduledAt(expires).flatMap((effect) => {
    const { obligation, dueMs: due, series } = effect;
    const clause = program.obligationsByName.get(obligation);
    if (!clause || series?.count === 0) return [];
    const event = contract?.agreement.events.find(({ name }) => name === obligation);
    const isFixed = earliest.has(JSON.stringify(effect));
    const repeats = series && { count: series.count, every: formatDuration(series.period, true) };
    const when = isFixed
      ? timesInWords({ due, ...repeats }, { calendar })
      : `${event ? printTime(event) : 'a time'}, which depends on when the agreement is submitted`;
    const condition = clause.guard ? ` and ${clause.guard.text ?? 'its condition holds'}` : '';
    const text = `${clause.label ? `${clause.label}: at` : 'At'} ${when}, if the contract is in @${clause.from}${condition}.`;
    return [{ obligation, due: isFixed ? due : null, line: clause.line ?? null, text: printable(text) }];
  });
}
