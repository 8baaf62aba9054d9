import type { VNode } from 'preact';
import { describeDeadline, toICalendar, type DeadlineView, type InstanceView, type Names } from '../../client/index.js';
import { deadlineTitle } from '../../client/describe/plain-words.js';
import { pendingDeadlines, pendingSeries } from '../../client/describe/schedule.js';
import { shortId, timeFrom } from '../../client/describe/wording.js';
import { Effects } from '../parts/effects.js';
import { download } from '../parts/files.js';
import { Card } from '../parts/layout.js';
import { Problem } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { useTask } from '../state/loading.js';
import { Schedule } from './schedule.js';
import type { Stage } from './stage.js';

/** Only those that can still run. The timeline shows the others as they are dropped. */
export function Deadlines({ view, stage, nowMs }: { view: InstanceView; stage: Stage; nowMs: number }): VNode | null {
  const task = useTask();
  const { skipTo, nameOf } = stage;
  const pending = pendingDeadlines(view);
  if (pending.length === 0) return null;
  const recurs = pendingSeries(view).length > 0;
  const deadlines = recurs ? pending.slice(0, 1) : pending;
  const names = { parties: view.parties, calendar: view.calendar, nameOf };
  const save = (): void => download(`deadlines-${shortId(view.instance_id)}.ics`, toICalendar(view, names));
  return (
    <Card
      title="Deadlines"
      aside={
        stage.isPublic && (
          <button class="plain" onClick={save}>
            Add to a calendar
          </button>
        )
      }
    >
      <ul class="ruled">
        {deadlines.map((deadline) => (
          <li class="move">
            <div class="stack tight">
              <p class="countdown" role="timer">
                {deadline.due > nowMs ? timeFrom(nowMs, deadline.due) : 'due now'}
              </p>
              <Foretold deadline={deadline} names={names} />
            </div>
            {skipTo && deadline.due > nowMs && (
              <button aria-disabled={task.isRunning} onClick={() => task.run(async () => skipTo(deadline.due))}>
                {stage.isPublic ? 'Warp to it' : 'Skip to it'}
              </button>
            )}
          </li>
        ))}
      </ul>
      {recurs && <Schedule view={view} names={names} />}
      <Problem error={task.error} />
    </Card>
  );
}

function Foretold({ deadline, names }: { deadline: DeadlineView; names: Names }): VNode {
  const { status, effects } = deadline.if_nobody_acts;
  const isTitled = deadline.label !== undefined || deadline.occurrence !== undefined;
  if (status !== 'applied') return <p class="faint small">{describeDeadline(deadline, names)}</p>;
  return (
    <>
      <p class="faint small">
        At <Time ms={deadline.due} zone={names.calendar} />
        {isTitled && ` (${deadlineTitle(deadline)})`}, unless a party acts first:
      </p>
      <Effects effects={effects} names={names} />
    </>
  );
}
