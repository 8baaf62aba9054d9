import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare } from '../language/support/compare.js';

const CONTRACTS = Number(process.env.STIPULA_CONTRACTS ?? 150);
/** Each starts shortly before its clocks change, or a month before a time that they skip. */
const IN_ZONES = [
  { start: '2027-03-27T02:30+01:00', zone: 'Europe/Rome', holidays: ['2027-03-29'] },
  { start: '2027-10-31T02:55+02:00', zone: 'Europe/Rome', holidays: ['2027-11-01'] },
  { start: '2027-02-14T02:30-05:00', zone: 'America/New_York', holidays: ['2027-02-15'] },
  { start: '2027-09-04T23:58-04:00', zone: 'America/Santiago', holidays: [] },
  { start: '2027-04-03T01:45+11:00', zone: 'Australia/Lord_Howe', holidays: ['2027-04-30'] },
  { start: '2027-02-01T00:10+05:45', zone: 'Asia/Kathmandu', holidays: [] },
];

test('the ledger and the second interpreter agree in time zones, across changes of the clocks and with holidays', () => {
  let applied = 0;
  for (let seed = 1; seed <= CONTRACTS; seed++)
    compare(seed, IN_ZONES[seed % IN_ZONES.length], (what) => (applied += Number(what === 'event applied')));
  assert.ok(applied > 0, 'No event ran.');
});

test.run();
