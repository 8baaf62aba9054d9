// Times are shown in UTC, as contracts count them, so that parties in two countries read the same page.
import type { VNode } from 'preact';
import { describeValue } from '../../client/index.js';
import { formatDuration, SECOND_MS } from '../../protocol/duration.js';
import { formatInstant } from '../../protocol/time.js';

function toSecond(ms: number): string {
  return formatInstant(Math.floor(ms / SECOND_MS) * SECOND_MS);
}

export function timeInWords(ms: number): string {
  return describeValue({ type: 'instant', value: toSecond(ms) });
}

/** Its two largest units: `1 hour 59 minutes`. */
export function lengthInWords(ms: number): string {
  const value = formatDuration({ months: 0, ms: Math.ceil(ms / SECOND_MS) * SECOND_MS });
  return describeValue({ type: 'duration', value }).split(' ').slice(0, 4).join(' ');
}

export function Time({ ms }: { ms: number }): VNode {
  return (
    <time class="amount" dateTime={toSecond(ms)} title={`Your time: ${new Date(ms).toLocaleString()}`}>
      {timeInWords(ms)}
    </time>
  );
}

export function timeLeftInWords(dueMs: number, nowMs: number): string {
  return dueMs > nowMs ? `in ${lengthInWords(dueMs - nowMs)}` : 'due now';
}
