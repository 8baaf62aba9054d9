import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readHolidays } from '../../src/calendar/holidays.js';
import { refusalOf } from '../../src/protocol/errors.js';

test('holidays are read as people and spreadsheets list them', () => {
  for (const text of [
    '2027-01-06\n2027-12-25\n',
    '# Italy\r\n2027-12-25 Christmas\r\n\r\n2027-01-06  # since 1986-01-06\r\n2027-12-25',
    '2027-01-06, 2027-12-25',
    '["2027-01-06",\n"2027-12-25"\n]',
    'Holidays 2027;\nName;Date\n"Epifania";2027/1/6\n;\nNatale;2027-12-25 00:00:00',
    '6 January 2027\tEpiphany\n"Dec 25, 2027",Christmas',
  ])
    assert.equal(readHolidays(text), ['2027-01-06', '2027-12-25'], text);
});

test('a line that might be misread is refused with its number', () => {
  for (const [text, cause] of Object.entries({
    '06/01/2027\n2027-12-25': /Line 1 of days.txt: .*ambiguous/,
    '46393\n2027-12-25': 'Line 1 of days.txt has no date',
    '6 Janvier\n2027-12-25': 'Line 1 of days.txt has no date',
    '2027-01-06\nChristmas': 'Line 2 of days.txt has no date',
    '2027-02-29': 'that month has 28 days',
    '2027-12-24 to 2027-12-31': 'may mean a range',
    '2027-12-24T23:00Z': 'has a time of day',
    'BEGIN:VCALENDAR\n': 'iCalendar',
    '# nothing yet\n': 'No date is in days.txt',
    [Array.from({ length: 1001 }, (_, index) => `${2000 + index}-01-01`).join('\n')]: 'There are 1001 holidays',
  })) {
    const error = refusalOf(() => readHolidays(text, 'days.txt'));
    assert.is(error?.code, 'INVALID_HOLIDAYS', text);
    assert.match(error.message, cause);
  }
});

test.run();
