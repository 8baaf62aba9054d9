// The coming schedule of an instance whose deadlines recur.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { deadlineTitle, outcomeInWords } from '../../client/describe/plain-words.js';
import { describeRest, pendingDeadlines } from '../../client/describe/schedule.js';
import type { InstanceView, Names } from '../../client/index.js';
import { Time } from '../parts/time.js';

const FIRST_ROWS = 12;

export function Schedule({ view, names }: { view: InstanceView; names: Names }): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const pending = pendingDeadlines(view);
  const shown = showsAll ? pending : pending.slice(0, FIRST_ROWS);
  const rest = describeRest(view, shown.length);
  return (
    <div class="stack tight schedule">
      <h3 class="kicker">The schedule, if nobody acts</h3>
      <ol>
        {shown.map((deadline) => (
          <li class={deadline.if_nobody_acts.status === 'applied' ? '' : 'faint'}>
            <Time ms={deadline.due} zone={view.calendar} />
            <span>
              <strong>{deadlineTitle(deadline)}:</strong> {outcomeInWords(deadline, names)}
            </span>
          </li>
        ))}
      </ol>
      {rest && (
        <p class="faint small">
          {rest}{' '}
          {shown.length < pending.length && (
            <button class="plain" onClick={() => setShowsAll(true)}>
              Show more
            </button>
          )}
        </p>
      )}
    </div>
  );
}
