import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DAY_MS } from '../../src/protocol/values/duration.js';
import { addDuration } from '../../src/protocol/values/time.js';
import { lengthOfMonths } from '../../src/svm/values/month-lengths.js';

/** From each day of twelve years that hold leap years and 2100, which is none. Both ends may be clamped. */
function measured(months) {
  const lengths = Array.from({ length: 12 * 366 }, (_, day) => {
    const after = (count) => addDuration(Date.UTC(2092, 0, 1 + day), { months: count, ms: 0 });
    return [after(months) - after(0), after(months + 1) - after(1)];
  }).flat();
  return { leastMs: Math.min(...lengths), mostMs: Math.max(...lengths) };
}

test('up to a year, the bounds are the shortest and the longest that the calendar gives', () => {
  for (let months = -12; months <= 12; months++) assert.equal(lengthOfMonths(months), measured(months), `${months}M`);
  assert.equal(lengthOfMonths(6), { leastMs: 181 * DAY_MS, mostMs: 184 * DAY_MS });
});

test('beyond a year, the calendar stays within the bounds', () => {
  for (const months of [13, 14, 23, 24, 47, 48, 49, 59, 60, -96, 1201]) {
    const [bounds, seen] = [lengthOfMonths(months), measured(months)];
    assert.ok(bounds.leastMs <= seen.leastMs && seen.mostMs <= bounds.mostMs, `${months}M`);
  }
});

test.run();
