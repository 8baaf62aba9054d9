// Times are shown in an agreement's zone or else in UTC, as contracts count them, so that parties in two countries read the same page.
import type { VNode } from 'preact';
import { timeInWords } from '../../client/describe/wording.js';
import { formatInstant } from '../../protocol/values/time.js';
import type { Zone } from '../../protocol/values/zone.js';

export function Time({ ms, zone }: { ms: number; zone?: Zone | undefined }): VNode {
  return (
    <time class="amount" dateTime={formatInstant(ms)} title={`Your time: ${new Date(ms).toLocaleString()}`}>
      {timeInWords(ms, zone)}
    </time>
  );
}
