// An agreement's calendar, in the same words for the command and the page.
import { movesClocks, type Calendar } from '../../protocol/values/zone.js';
import { formatOffset } from '../../protocol/values/time.js';
import { refusalOf } from '../../protocol/errors.js';
import type { ContractCode } from '../../protocol/requests/contract.js';
import { formatDuration, parseDuration, SECOND_MS } from '../../protocol/values/duration.js';
import { counted } from '../../protocol/words/english.js';
import { printable } from '../../protocol/words/text.js';

/** `Dates are counted in the time zone Europe/Rome, with 11 holidays.` */
export function describeCalendar(calendar: Calendar | undefined): string {
  const { zone = 'UTC', offset_s = 0, holidays } = calendar ?? {};
  const offset = offset_s === 0 ? 'UTC' : `UTC${formatOffset(offset_s * SECOND_MS)}`;
  // Where the rule is one offset, that is said, whatever name it goes by.
  const fixed = /^(UTC$|[+-])/.test(zone) ? offset : `the time zone ${zone}, as ${offset}`;
  const where = movesClocks(calendar) ? `the time zone ${zone}` : offset_s === 0 ? fixed : `${fixed} all year`;
  return printable(`Dates are counted in ${where}${holidays ? `, with ${counted(holidays.length, 'holiday')}` : ''}.`);
}

/** Version 1 of the compiler writes `48h` as `2D`, and must go on doing so. That matters only where clocks are moved. */
export function hoursTakenForDays(
  { source, bytecode }: ContractCode,
  calendar: Calendar | undefined,
): string | undefined {
  if (!movesClocks(calendar)) return undefined;
  const compiled = new Set(bytecode.match(/(?<=^PUSH duration ).*/gm));
  for (const written of new Set(source?.match(/\b(?:\d{1,20}[YMDhms]){1,7}\b/g))) {
    if (refusalOf(() => parseDuration(written))) continue;
    const [days, kept] = [false, true].map((keepsHours) => formatDuration(parseDuration(written), keepsHours));
    if (!days || !kept || !compiled.has(days) || compiled.has(kept)) continue;
    return `This contract counts the ${written} in its source as ${days} on the calendar, which is not the same when the clocks are moved.`;
  }
  return undefined;
}
