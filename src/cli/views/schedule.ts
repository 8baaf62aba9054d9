// What happens by itself: a few deadlines at length, or a table where some recur.
import {
  deadlineTitle,
  describeDeadline,
  describeEffect,
  outcomeInWords,
  type Names,
} from '../../client/describe/plain-words.js';
import { describeRest, pendingDeadlines, pendingSeries } from '../../client/describe/schedule.js';
import { shortId, timeFrom, timeInWords } from '../../client/describe/wording.js';
import type { DeadlineView, InstanceView } from '../../shapes/views.js';
import { indented, styled, type Line } from '../../system/output.js';
import { commandLine, type Context } from '../frame/context.js';
import { table } from '../frame/table.js';

/** How many rows the table has: after a request, in `show`, and with `--schedule`. */
export const SCHEDULE_ROWS = { brief: 4, usual: 36, all: Infinity };

const whenOf = ({ due }: DeadlineView, nowMs: number): string => (due > nowMs ? timeFrom(nowMs, due) : 'now');

export function scheduleLines(context: Context, instance: InstanceView, names: Names, rows: number): Line[] {
  const pending = pendingDeadlines(instance);
  const [first] = pending;
  if (!first) return ['Nothing: no deadline is pending.'];
  if (pendingSeries(instance).length === 0) return pending.flatMap((each) => deadlineLines(each, instance.time, names));
  const shown = pending.slice(0, rows);
  const cells = shown.map((deadline) => [
    timeInWords(deadline.due, names.calendar),
    deadlineTitle(deadline),
    deadline.if_nobody_acts.status === 'applied'
      ? outcomeInWords(deadline, names)
      : styled('faint', outcomeInWords(deadline, names)),
  ]);
  const rest = describeRest(instance, shown.length);
  const more = commandLine(
    context,
    'show',
    shortId(instance.instance_id),
    shown.length < pending.length ? '--schedule' : '--calendar',
  );
  return [
    `The next deadline is ${whenOf(first, instance.time)}. Unless a party acts first:`,
    ...indented(table(cells)),
    ...(rest ? [[`${rest} To see more: `, more]] : []),
  ];
}

function deadlineLines(deadline: DeadlineView, nowMs: number, names: Names): Line[] {
  const { due, label, if_nobody_acts: outcome } = deadline;
  const when = whenOf(deadline, nowMs);
  if (outcome.status !== 'applied') return [`${describeDeadline(deadline, names)} That is ${when}.`];
  return [
    `At ${timeInWords(due, names.calendar)} (${label === undefined ? '' : `${label}, `}${when}), unless a party acts first:`,
    ...indented(outcome.effects.map((effect) => describeEffect(effect, names))),
  ];
}
