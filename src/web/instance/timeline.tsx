import type { VNode } from 'preact';
import type { HistoryEntry, InstanceView } from '../../client/index.js';
import { printable } from '../../protocol/words/text.js';
import { Effects, headlineOf } from '../parts/effects.js';
import { Card } from '../parts/layout.js';
import { Explanation } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import type { Stage } from './stage.js';

/** Empty for a step that was given none. */
export function argumentsInWords(entry: HistoryEntry): string {
  const given = Object.entries(entry.type === 'call' ? (entry.arguments ?? {}) : {});
  const list = given.map(([name, value]) => `${name} = ${JSON.stringify(value)}`).join(', ');
  return list && printable(`With ${list}.`);
}

export function Timeline({ view, stage }: { view: InstanceView; stage: Stage }): VNode {
  const names = { parties: view.parties, calendar: view.calendar, nameOf: stage.nameOf };
  const hidden = view.step - view.history.length;
  return (
    <Card title="Timeline" aside={<span class="faint small">Newest first</span>}>
      <ol class="timeline" reversed>
        {view.history.toReversed().map((entry) => (
          <li key={entry.step} class={entry.status}>
            <p class="whole">
              <strong>{headlineOf(entry, names)}</strong>
            </p>
            <p class="faint small">
              <Time ms={entry.time} zone={view.calendar} />
              {stage.showPlace && <> · {stage.showPlace(entry)}</>}
            </p>
            <div class="stack tight consequences">
              {argumentsInWords(entry) && <p class="whole">{argumentsInWords(entry)}</p>}
              {entry.error && <Explanation message={entry.error.message} />}
              <Effects effects={entry.effects} names={names} />
            </div>
          </li>
        ))}
      </ol>
      {hidden > 0 && (
        <p class="faint small">Earlier steps are left out here: {hidden} of them. The record has every one.</p>
      )}
    </Card>
  );
}
