import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { formatDuration, parseDuration } from '../../src/protocol/values/duration.js';
import { addDuration, formatInstant, parseInstant } from '../../src/protocol/values/time.js';
import { throwsCode } from '../support/refusals.js';

const RUNS = { seed: 2, numRuns: 3000 };
const DAY = 86_400_000;
const instant = fc.integer({ min: Date.parse('0001-01-01T00:00Z'), max: Date.parse('9999-12-31T23:59:59.999Z') });
const after = (start: string, duration: string) =>
  formatInstant(addDuration(parseInstant(start), parseDuration(duration)));

test('instants are written and read as Date does it, in the years 1 to 9999', () => {
  fc.assert(
    fc.property(instant, (ms) => {
      const iso = new Date(ms).toISOString();
      assert.is(formatInstant(ms), iso.replace('.000', ''));
      assert.is(parseInstant(iso), ms);
    }),
    RUNS,
  );
});

test('every day of a 400-year cycle has the date that Date gives it', () => {
  for (let ms = Date.UTC(1900, 0); ms < Date.UTC(2300, 0); ms += DAY) {
    if (formatInstant(ms + 1) !== new Date(ms + 1).toISOString()) assert.unreachable(formatInstant(ms));
  }
});

test('months are added as Date adds them, clamped to the end of the month', () => {
  fc.assert(
    fc.property(instant, fc.integer({ min: -1200, max: 1200 }), (ms, months) => {
      const [expected, monthEnd] = [new Date(ms), new Date(ms)];
      monthEnd.setUTCMonth(monthEnd.getUTCMonth() + months + 1, 0);
      expected.setUTCMonth(expected.getUTCMonth() + months, Math.min(expected.getUTCDate(), monthEnd.getUTCDate()));
      assert.is(addDuration(ms, { months, ms: 0 }), expected.getTime());
    }),
    RUNS,
  );
  assert.is(after('2027-01-31', '1M'), '2027-02-28T00:00:00Z');
  assert.is(after('2028-02-29 10:00', '1Y'), '2029-02-28T10:00:00Z');
  assert.is(after('2027-01-31', '1M1D'), '2027-03-01T00:00:00Z');
});

test('dates are read as people type them', () => {
  for (const text of [
    '2027-03-01T09:30',
    '2027-03-01 09:30:00 UTC',
    '2027-03-01t09:30:00.000000z',
    '2027-03-01T10:30+01:00',
    '2027-02-28T23:00-1030',
    '2027/3/1:09:30',
    '1 March 2027 9:30',
    'Mar 1, 2027, 09:30',
  ]) {
    assert.is(parseInstant(text), Date.UTC(2027, 2, 1, 9, 30), text);
  }
});

test('a date that is ambiguous or does not exist is refused with the cause', () => {
  for (const [text, cause] of [
    ['03/04/2027', /ambiguous/],
    ['3.4.27', /ambiguous/],
    ['1798761600', /bare number/],
    ['2027-02-29', /28 days/],
    ['2027-13-01', /no such month/],
    ['1 Smarch 2027', /no such month/],
    ['2027-03-01T24:00', /does not exist/],
    ['2027-03-01T09:30:00.0001Z', /millisecond/],
    ['0000-12-31', /years 1 to 9999/],
    ['tomorrow', /not a date/],
  ]) {
    throwsCode(() => parseInstant(text), 'INVALID_INSTANT', cause);
  }
});

test('durations are read as people type them', () => {
  for (const [text, months, ms] of [
    ['1h30m', 0, 5_400_000],
    ['1.5 hours', 0, 5_400_000],
    ['1 hour and 30 Minutes', 0, 5_400_000],
    ['-1h30m', 0, -5_400_000],
    ['30 days', 0, 30 * DAY],
    ['2 weeks, 1d', 0, 15 * DAY],
    ['3m', 0, 180_000],
    ['3M', 3, 0],
    ['1.5Y', 18, 0],
    ['1M-1D', 1, -DAY],
  ]) {
    assert.equal(parseDuration(text), { months, ms }, text);
  }
});

test('a duration that is ambiguous or inexact is refused with the cause', () => {
  for (const [text, cause] of [
    ['30', /no unit/],
    ['1,500 days', /ambiguous/],
    ['1.5M', /fraction of a month/],
    ['0.0001s', /millisecond/],
    ['1h30', /not a duration/],
    ['3 fortnights', /not a duration/],
    ['', /not a duration/],
    ['10001Y', /longer than/],
  ]) {
    throwsCode(() => parseDuration(text), 'INVALID_DURATION', cause);
  }
});

test('the canonical form of a duration reads back', () => {
  assert.is(formatDuration({ months: 14, ms: DAY + 3_600_001 }), '1Y2M1D1h1ms');
  const part = (most: number) => fc.oneof(fc.constant(0), fc.integer({ min: -most, max: most }));
  fc.assert(
    fc.property(part(120_000), part(3_660_000 * DAY), (months, ms) =>
      assert.equal(parseDuration(formatDuration({ months, ms })), { months, ms }),
    ),
    RUNS,
  );
});

test.run();
