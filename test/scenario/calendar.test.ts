import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../src/client/index.js';
import { runScenarios } from '../../src/scenario/run.js';
import { assertPlays } from '../language/support/sources.js';

const { artifact } = await compile(`stipula Term {
  fields start, grace, due, next, again
  agreement (A, B) { A, B: start, grace } => @Agreed
  @Agreed A: begin()[] { start + 1M -> due  start + grace + 0s -> next  due >> @Open {} => @Late } => @Open
  @Open A: repeat()[] (grace > 0s) { start + (due - start) -> again  start + grace * 2 -> next } => @Open
}`);

function problemsOf(text: string) {
  const { diagnostics, scenarios } = runScenarios(artifact, text);
  return [...diagnostics, ...scenarios.flatMap(({ failure }) => failure ?? [])].map(({ message }) => message);
}

test("a scenario's dates and waits are on the calendar of its zone", () => {
  const text = `scenario
    start at 2027-03-01
    zone Europe/Rome
    holidays 2027-12-25, 6 January 2027
    agree on start = 2027-03-01, grace = 1D
    A calls begin
    expect due is 2027-04-01T00:00+02:00
    wait until 2027-03-27 23:59
    wait 4D
    expect state @Open
    wait 1m
    expect state @Late`;
  assert.equal(problemsOf(text), []);
});

test('hours stay exact in a field, and so does the time between two dates', () => {
  const scenario = (grace, once, twice) => `scenario
    zone Europe/Rome
    agree on start = 2027-03-27 12:00, grace = ${grace}
    A calls begin
    expect next is ${once}
    A calls repeat
    expect next is ${twice}
    expect again is 2027-04-27 12:00
    expect grace is 1 day\n`;
  const [days, hours] = [
    scenario('1D', '2027-03-28 12:00', '2027-03-29 12:00'),
    scenario('24h', '2027-03-28 13:00', '2027-03-29 13:00'),
  ];
  assert.equal(problemsOf(days + hours), []);
});

test('without a zone, the offset of the agreed dates counts', () => {
  const text = 'scenario\nagree on start = 2027-03-01T00:00+01:00, grace = 1D\nA calls begin\nexpect due is 2027-03-29';
  assert.equal(problemsOf(text), ['due is "2027-04-01T00:00:00+01:00".']);
});

test('a wrong zone or holiday, or one after the agreement, is a mistake in the file', () => {
  assert.match(problemsOf('scenario\nzone Europe/Roma')[0], 'Did you mean Europe/Rome?');
  assert.match(problemsOf('scenario\nholidays 2027-01-01, 06/01/2027')[0], 'ambiguous');
  assert.match(problemsOf('scenario\nagree\nzone Europe/Rome')[0], 'comes before agree');
});

test("a term's default of 48h is 48 hours in a source with an addition, and two days in one without", () => {
  const source = (addition) => `stipula T { fields wait = 48h, due ${addition}
    agreement (A) { A: wait } => @S  @S A: go()[] { now + wait + 0s -> due } => @E }`;
  const steps = (due) => `zone Europe/Rome\nstart at 2027-03-27 12:00\nagree\nA calls go\nexpect due is ${due}`;
  assertPlays(source('formula same(x) = x'), steps('2027-03-29 13:00'));
  assertPlays(source(''), steps('2027-03-29 12:00'));
});

test.run();
