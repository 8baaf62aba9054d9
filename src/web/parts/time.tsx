// Times are shown in UTC, as contracts count them, so that parties in two countries read the same page.
import type { VNode } from 'preact';
import { timeInWords } from '../../client/describe/wording.js';
import { formatInstant } from '../../protocol/values/time.js';

export function Time({ ms }: { ms: number }): VNode {
  return (
    <time class="amount" dateTime={formatInstant(ms)} title={`Your time: ${new Date(ms).toLocaleString()}`}>
      {timeInWords(ms)}
    </time>
  );
}
