// Times are shown in UTC, as contracts count them, so that parties in two countries read the same page.
import type { VNode } from 'preact';
import { describeValue } from '../../client/index.js';
import { timeInWords } from '../../client/wording.js';
import { formatDuration, SECOND_MS } from '../../protocol/duration.js';
import { formatInstant } from '../../protocol/time.js';

export function Time({ ms }: { ms: number }): VNode {
  return (
    <time class="amount" dateTime={formatInstant(ms)} title={`Your time: ${new Date(ms).toLocaleString()}`}>
      {timeInWords(ms)}
    </time>
  );
}

/** For a countdown, to the second: `in 1 hour 59 minutes 3 seconds`. */
export function timeLeftInWords(dueMs: number, nowMs: number): string {
  if (dueMs <= nowMs) return 'due now';
  const value = formatDuration({ months: 0, ms: Math.ceil((dueMs - nowMs) / SECOND_MS) * SECOND_MS });
  return `in ${describeValue({ type: 'duration', value })}`;
}
