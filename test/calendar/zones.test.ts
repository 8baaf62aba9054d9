import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { calendarOf, doubtAbout, sharedOffset } from '../../src/calendar/choice.js';
import { zoneRule } from '../../src/calendar/zone-rule.js';
import { refusalOf } from '../../src/protocol/errors.js';
import { calendarSchema } from '../../src/protocol/requests/calendar-schema.js';
import { formatDuration, parseDuration } from '../../src/protocol/values/duration.js';
import { parseInstant } from '../../src/protocol/values/time.js';
import { compareWithTemporal } from './temporal.js';

const rome = zoneRule('Europe/Rome');

for (const [name, years] of Object.entries({
  'Europe/Rome': [1979, 1996, 2027, 2100, 2403],
  'America/New_York': [2006, 2007, 2032],
  'Australia/Sydney': [2007, 2028],
  'Australia/Lord_Howe': [2027],
  'Pacific/Chatham': [2029],
  'America/St_Johns': [2010, 2027],
  'America/Santiago': [2027],
  'America/Havana': [2027],
  'America/Sao_Paulo': [2018, 2027],
  'Africa/Casablanca': [2027, 2090],
  'Pacific/Apia': [2011],
  'Asia/Kathmandu': [1985, 2027],
})) {
  test(`${name} counts as Temporal does, around each change of its clocks`, () => {
    assert.ok(compareWithTemporal(name, years) > 0);
  });
}

test('a rule ends in what happens each year', () => {
  assert.equal(rome.yearly, [
    { month: 3, day: 25, weekday: 7, at_s: 3600, offset_s: 7200 },
    { month: 10, day: 25, weekday: 7, at_s: 3600, offset_s: 3600 },
  ]);
  assert.equal(rome.changes.at(-1), [Date.UTC(1996, 2, 31, 1) / 1000, 7200]);
});

test('a zone is named in any case or by an offset, and an unclear name is refused', () => {
  assert.equal(zoneRule(' europe/rome '), rome);
  assert.equal(zoneRule('Asia/Kolkata'), { zone: 'Asia/Kolkata', offset_s: 19_800 });
  for (const text of ['-03:30', '-0330', 'UTC-3:30'])
    assert.equal(zoneRule(text), { zone: '-03:30', offset_s: -12_600 });
  for (const text of ['utc', 'Etc/UTC', '-00:00']) assert.is(calendarOf(zoneRule(text)), undefined);
  for (const text of ['', 'BST', 'EST', '+24:00', 'Mars/Olympus'])
    assert.is(refusalOf(() => zoneRule(text))?.code, 'UNKNOWN_ZONE', text);
  for (const text of ['Europe/Roma', 'Rome'])
    assert.match(refusalOf(() => zoneRule(text)).message, 'mean Europe/Rome?');
});

test('without a zone, an offset counts only if every agreed date is written with it', () => {
  const parameters = [...['a', 'b'].map((name) => ({ name, type: 'instant' })), { name: 'note', type: 'text' }];
  const zoneOf = (a, b) => sharedOffset(parameters, { a, b, note: '2027-01-01T00:00+09:00' }).zone;
  assert.is(zoneOf('2027-03-01T00:00+01:00', '1 May 2027, 09:30 +0100'), '+01:00');
  assert.is(zoneOf('2027-03-01T00:00+01:00', '2027-07-01T00:00+02:00'), 'UTC');
  assert.is(zoneOf('2027-03-01T00:00+01:00', '2027-07-01'), 'UTC');
  assert.is(zoneOf('2027-03-01', '2027-07-01'), 'UTC');
});

test('a date with an offset, Z or UTC is not read in the zone', () => {
  for (const text of ['2027-07-01T00:00Z', '2027-07-01 UTC', '2027-07-01T03:00+03:00', '2027-07-01T02:00'])
    assert.is(parseInstant(text, rome), Date.UTC(2027, 6, 1), text);
});

test('hours are kept apart from days only on request, and read back the same', () => {
  for (const [text, plain] of Object.entries({ '48h': '2D', '1D24h': '2D', '1M-1D+3h': '1M-21h', '2D3h': '2D3h' })) {
    assert.is(formatDuration(parseDuration(text)), plain);
    assert.is(formatDuration(parseDuration(text), true), text);
  }
});

test("a signer is told of a rule that is not its zone's", () => {
  const doubt = (calendar) => doubtAbout(calendar, Date.UTC(2027, 0, 1));
  assert.is(doubt({ ...rome, holidays: ['2027-12-25'] }), undefined);
  assert.match(doubt({ ...rome, yearly: [{ ...rome.yearly[0], day: 1 }, rome.yearly[1]] }), 'differ on 2027-03-08');
  assert.match(doubt({ zone: 'UTC', offset_s: 0, changes: [[Date.UTC(2070, 0, 1) / 1000, 60]] }), '2070-01-01');
  assert.match(doubt({ zone: '+01:00', offset_s: 7200 }), 'is not the one');
  assert.match(doubt({ zone: 'Mars/Olympus', offset_s: 0 }), 'cannot be checked');
});

test('the schema bounds a rule and its holidays', () => {
  for (const change of [
    { zone: 'a\nb' },
    { offset_s: 86_400 },
    { changes: rome.changes.toReversed() },
    { changes: Array.from({ length: 401 }, (_, index) => [index, 0]) },
    { yearly: [rome.yearly[0]] },
    { holidays: ['2027-02-30'] },
    { holidays: ['2027-12-25', '2027-12-25'] },
    { holidays: Array.from({ length: 1001 }, (_, index) => `${2000 + index}-01-01`) },
    { weekend: [5, 6] },
  ])
    assert.not(calendarSchema.safeParse({ ...rome, ...change }).success, Object.keys(change)[0]);
});

test.run();
