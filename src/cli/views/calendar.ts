import { describeCalendar } from '../../client/describe/calendar-words.js';
import type { Calendar } from '../../protocol/values/zone.js';
import { indented, type Line } from '../../system/output.js';
import { section } from '../frame/table.js';

const HOLIDAYS_A_LINE = 8;

export function calendarLines(calendar: Calendar | undefined): Line[] {
  const holidays = calendar?.holidays ?? [];
  const rows = Array.from({ length: Math.ceil(holidays.length / HOLIDAYS_A_LINE) }, (_, row) =>
    holidays.slice(row * HOLIDAYS_A_LINE, (row + 1) * HOLIDAYS_A_LINE).join('  '),
  );
  return section('Calendar', [describeCalendar(calendar), ...indented(rows)]);
}
