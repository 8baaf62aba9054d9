// The coming schedule of an instance, beyond the occurrences whose outcome its view foretells.
import { parseDuration } from '../../protocol/values/duration.js';
import { occurrenceMs } from '../../protocol/values/time.js';
import type { Zone } from '../../protocol/values/zone.js';
import { counted } from '../../protocol/words/english.js';
import type { DeadlineView, InstanceView, SeriesView } from '../../shapes/views.js';
import { timeInWords } from './wording.js';

/** `occurrence` counts from 1. */
export function dueOf({ first, every }: Pick<SeriesView, 'first' | 'every'>, occurrence: number, zone?: Zone): number {
  return occurrenceMs(first, parseDuration(every), occurrence - 1, zone);
}

export const pendingDeadlines = ({ deadlines }: InstanceView): DeadlineView[] =>
  deadlines.filter(({ can_run }) => can_run);

export const pendingSeries = ({ series = [] }: InstanceView): SeriesView[] => series.filter(({ can_run }) => can_run);

/** What is to come besides the first `shown` of the pending deadlines, if anything is. */
export function describeRest(view: InstanceView, shown: number): string | undefined {
  const single = pendingDeadlines(view).filter(({ occurrence }) => occurrence === undefined);
  const series = pendingSeries(view);
  const all = series.reduce((sum, { occurrence, count }) => sum + count - occurrence + 1, single.length);
  if (all <= shown) return undefined;
  const lastMs = Math.max(
    ...single.map(({ due }) => due),
    ...series.map((each) => dueOf(each, each.count, view.calendar)),
  );
  return `The schedule has ${counted(all - shown, 'more deadline')}, up to ${timeInWords(lastMs, view.calendar)}.`;
}
