// Times are shown in UTC, as contracts count them, so that parties in two countries read the same page.
import type { VNode } from 'preact';
import { describeValue } from '../../client/index.js';
import { formatDuration, SECOND_MS } from '../../protocol/duration.js';
import { formatInstant } from '../../protocol/time.js';

/** Rounds down, so a deadline is never shown as later than it is. */
export function toSecond(ms: number): number {
  return Math.floor(ms / SECOND_MS) * SECOND_MS;
}

export function timeInWords(ms: number): string {
  return describeValue({ type: 'instant', value: formatInstant(toSecond(ms)) });
}

export function Time({ ms }: { ms: number }): VNode {
  return (
    <time class="amount" dateTime={formatInstant(ms)} title={`Your time: ${new Date(ms).toLocaleString()}`}>
      {timeInWords(ms)}
    </time>
  );
}

/** To the second, or in its largest `units`: `in 1 hour 59 minutes`. */
export function timeLeftInWords(dueMs: number, nowMs: number, units = Infinity): string {
  if (dueMs <= nowMs) return 'due now';
  const value = formatDuration({ months: 0, ms: Math.ceil((dueMs - nowMs) / SECOND_MS) * SECOND_MS });
  const words = describeValue({ type: 'duration', value }).split(' ');
  return `in ${words.slice(0, 2 * units).join(' ')}`;
}
