import type { VNode } from 'preact';
import { describeDeadline, type DeadlineView, type InstanceView, type Names } from '../../client/index.js';
import { timeFrom } from '../../client/describe/wording.js';
import { Effects } from '../parts/effects.js';
import { Card } from '../parts/layout.js';
import { Problem } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { useTask } from '../state/loading.js';
import type { Stage } from './stage.js';

/** Only those that can still run. The timeline shows the others as they are dropped. */
export function Deadlines({ view, stage, nowMs }: { view: InstanceView; stage: Stage; nowMs: number }): VNode | null {
  const task = useTask();
  const { skipTo, nameOf } = stage;
  const deadlines = view.deadlines.filter(({ can_run }) => can_run);
  if (deadlines.length === 0) return null;
  return (
    <Card title="Deadlines">
      <ul class="ruled">
        {deadlines.map((deadline) => (
          <li class="move">
            <div class="stack tight">
              <p class="countdown" role="timer">
                {deadline.due > nowMs ? timeFrom(nowMs, deadline.due) : 'due now'}
              </p>
              <Foretold deadline={deadline} names={{ parties: view.parties, calendar: view.calendar, nameOf }} />
            </div>
            {skipTo && deadline.due > nowMs && (
              <button aria-disabled={task.isRunning} onClick={() => task.run(async () => skipTo(deadline.due))}>
                {stage.isPublic ? 'Warp to it' : 'Skip to it'}
              </button>
            )}
          </li>
        ))}
      </ul>
      <Problem error={task.error} />
    </Card>
  );
}

function Foretold({ deadline, names }: { deadline: DeadlineView; names: Names }): VNode {
  const { status, effects } = deadline.if_nobody_acts;
  if (status !== 'applied') return <p class="faint small">{describeDeadline(deadline, names)}</p>;
  return (
    <>
      <p class="faint small">
        At <Time ms={deadline.due} zone={names.calendar} />, unless a party acts first:
      </p>
      <Effects effects={effects} names={names} />
    </>
  );
}
