import type { VNode } from 'preact';
import { describeCalendar } from '../../client/describe/calendar-words.js';
import type { Calendar } from '../../protocol/values/zone.js';

export function CalendarText({ calendar }: { calendar: Calendar | undefined }): VNode {
  return (
    <>
      <p>{describeCalendar(calendar)}</p>
      {calendar?.holidays && <p class="faint small">{calendar.holidays.join(', ')}</p>}
    </>
  );
}
