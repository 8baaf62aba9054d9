// Holds a zone's signed rule, and the machine's arithmetic on it, to an implementation of Temporal.
import { Temporal } from '@js-temporal/polyfill';
import * as assert from 'uvu/assert';
import { zoneRule } from '../../src/calendar/zone-rule.js';
import { calendarSchema } from '../../src/protocol/requests/calendar-schema.js';
import { HOUR_MS, MINUTE_MS, parseDuration } from '../../src/protocol/values/duration.js';
import { addDuration, occurrenceMs, parseInstant } from '../../src/protocol/values/time.js';
import { offsetMsAt } from '../../src/protocol/values/zone.js';
import { Meter } from '../../src/svm/meter.js';
import { applyFunction } from '../../src/svm/values/functions.js';
import { canonicalText, instantOperand } from '../../src/svm/values/operand.js';

const DURATIONS = Object.entries({
  '1D': { days: 1 },
  '24h': { hours: 24 },
  '1M': { months: 1 },
  '-1Y': { years: -1 },
  '1M2D30h': { months: 1, days: 2, hours: 30 },
  '-7D90m': { days: -7, minutes: -90 },
});

/** Of the year, as the table has them. */
function transitionsIn(year: number, name: string): number[] {
  const found = [];
  const start = Temporal.ZonedDateTime.from({ year, month: 1, day: 2, timeZone: name });
  for (let from = start; from.year === year; from = from.add({ hours: 24 * 30 })) {
    const changes = from.offset !== from.add({ hours: 24 * 30 }).offset;
    if (changes) found.push(from.getTimeZoneTransition('next').epochMilliseconds);
  }
  return found;
}

/** Gives how many changes of the clocks it went around. */
export function compareWithTemporal(name: string, years: number[]): number {
  const calendar = calendarSchema.parse(zoneRule(name));
  const zoned = (ms: number) => Temporal.Instant.fromEpochMilliseconds(ms).toZonedDateTimeISO(name);
  const call = (name, ...operands) => applyFunction(name, operands, { calendar, meter: new Meter() });
  const transitions = years.flatMap((year) => transitionsIn(year, name));
  for (const atMs of [...transitions, ...years.map((year) => Date.UTC(year, 0, 31, 12))]) {
    for (const ms of [atMs - 1, atMs]) {
      const there = zoned(ms);
      const place = there.toString();
      assert.is(offsetMsAt(ms, calendar), there.offsetNanoseconds / 1e6, place);
      assert.equal(
        ['year', 'month', 'day', 'weekday'].map((part) => Number(canonicalText(call(part, instantOperand(ms))))),
        [there.year, there.month, there.day, there.dayOfWeek],
        place,
      );
      const startOf = (date) => date.toZonedDateTime(name).epochMilliseconds;
      const date = there.toPlainDate();
      assert.equal(call('start_of', instantOperand(ms), 'day'), instantOperand(startOf(date)), place);
      const nextMonth = date.with({ day: 1 }).add({ months: 1 });
      assert.equal(call('end_of', instantOperand(ms), 'month'), instantOperand(startOf(nextMonth) - 1), place);
    }
    // On the old clocks these lie before, in and after the gap or the overlap.
    for (const shiftMs of [-HOUR_MS - MINUTE_MS, -15 * MINUTE_MS, 0, 15 * MINUTE_MS, HOUR_MS]) {
      const wall = zoned(atMs - 1)
        .toPlainDateTime()
        .add({ milliseconds: shiftMs + 1 });
      assert.is(
        parseInstant(wall.toString(), calendar),
        wall.toZonedDateTime(name).epochMilliseconds,
        `${wall.toString()} ${name}`,
      );
      for (const [text, duration] of DURATIONS) {
        for (const from of [wall.subtract(duration).toZonedDateTime(name), zoned(atMs + shiftMs)]) {
          if (from.year <= 1971) continue;
          const sum = addDuration(from.epochMilliseconds, parseDuration(text), calendar);
          assert.is(sum, from.add(duration).epochMilliseconds, `${from.toString()} + ${text}`);
        }
      }
    }
    const fifth = occurrenceMs(atMs, parseDuration('1M1D25h'), 5, calendar);
    assert.is(fifth, zoned(atMs).add({ months: 5, days: 5, hours: 125 }).epochMilliseconds);
  }
  return transitions.length;
}
