// An agreement's calendar, in the same words for the command and the page.
import { movesClocks, type Calendar } from '../../protocol/values/zone.js';
import { formatOffset } from '../../protocol/values/time.js';
import { SECOND_MS } from '../../protocol/values/duration.js';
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
