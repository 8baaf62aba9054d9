import { describeCalendar } from '../../client/describe/calendar-words.js';
import type { RequestFacts } from '../../client/describe/request-facts.js';
import { indented, styled, type Line } from '../../system/output.js';
import { section } from '../frame/table.js';

const HOLIDAYS_A_LINE = 8;

export function calendarLines({
  calendar,
  calendar_note: note,
}: Pick<RequestFacts, 'calendar' | 'calendar_note'>): Line[] {
  const holidays = calendar?.holidays ?? [];
  const rows = Array.from({ length: Math.ceil(holidays.length / HOLIDAYS_A_LINE) }, (_, row) =>
    holidays.slice(row * HOLIDAYS_A_LINE, (row + 1) * HOLIDAYS_A_LINE).join('  '),
  );
  return section('Calendar', [
    describeCalendar(calendar),
    ...indented(rows),
    ...(note ? [styled('warning', note)] : []),
  ]);
}
