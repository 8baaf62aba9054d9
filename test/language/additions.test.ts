// What standard Stipula lacks: how it is read, and what it means on the ledger.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { eventsOf } from '../../src/language/check/walk.js';
import { compile } from '../../src/language/compile.js';
import { assertPlays, compiled, contractWith, found, inFunction } from './support/sources.js';

const START = 'start at 2027-01-01\n';
const manualLease = readFileSync('docs/language.md', 'utf8').split('## Additions')[1].split('```')[1];
const withFormulas = (formulas, body) => inFunction(body, { declarations: `fields x, y ${formulas}` });

test("the manual's lease charges rent and fees on their days, and evicts only a tenant who does not pay", () => {
  const warned = `${START}agree on rent = 100, start = 2027-01-31, months = 3
    wait until 2027-02-04
    expect owed is 100
    wait until 2027-02-05
    expect owed is 105
    wait until 2027-02-28
    expect owed is 205
    Landlord calls warn
    wait 13D`;
  assertPlays(manualLease, `${warned}\nwait 1D\nexpect state @Evicted`);
  assertPlays(
    manualLease,
    `${warned}
    Tenant calls pay with money = 215.25
    wait until 2027-03-30
    expect owed is 0
    wait until 2027-03-31
    expect owed is 100
    Tenant calls pay with money = 100
    wait 1Y
    expect owed is 0
    expect state @Living`,
  );
});

test('until includes its instant, and a series may be empty', () => {
  const counting = (series) =>
    contractWith(`"2027-02-01" every 1D ${series} >> @S { x + 1 -> x } => @S`, { declarations: 'fields x = 0' });
  for (const [series, count] of [
    ['until "2027-02-03"', 3],
    ['until "2027-02-02T23:59:59.999Z"', 2],
    ['until "2027-01-31"', 0],
    ['times 0', 0],
  ]) {
    assertPlays(counting(series), `${START}agree\nwait 1Y\nexpect x is ${count}`);
  }
});

test("days of a series follow the agreement's clocks, and hours do not", () => {
  const source = (period) =>
    contractWith(`x every ${period} times 2 >> @S { now -> y } => @S`, { declarations: 'fields x, y', agreed: 'x' });
  const steps = (last) => `${START}zone Europe/Rome\nagree on x = 2027-03-27 12:00\nwait 1Y\nexpect y is ${last}`;
  assertPlays(source('1D'), steps('2027-03-28T10:00:00Z'));
  assertPlays(source('24h'), steps('2027-03-28T11:00:00Z'));
});

test('at one instant a series keeps the turn that it got when it was scheduled', () => {
  const events = ['now + 1D every 1D times 3', 'now + 3D', 'now + 1D every 2D times 2'];
  const source = contractWith(events.map((time, index) => `${time} >> @S { x ^ ${index} -> x } => @S`).join('\n'), {
    declarations: 'fields x = "-"',
  });
  assertPlays(source, `${START}agree\nwait 3D\nexpect x is "-020012"`);
});

test('scheduling and cancelling take effect in the order of their statements', () => {
  const event = (count) => `it: now + 1D >> @S { x + ${count} -> x } => @S`;
  for (const [body, sum] of [
    [`${event(1)} cancel it`, 0],
    [`cancel it ${event(1)}`, 1],
    [`${event(1)} ${event(10)}`, 10],
    [`${event(1)} if x > 0 { cancel it }`, 1],
    [`${event(1)} if x == 0 { cancel it }`, 0],
  ]) {
    assertPlays(inFunction(body, { declarations: 'fields x = 0' }), `agree\nA calls f\nwait 2D\nexpect x is ${sum}`);
  }
});

test('a series can cancel itself', () => {
  const source = contractWith('it: now + 1D every 1D times 9 >> @S { x + 1 -> x  if x == 3 { cancel it } } => @S', {
    declarations: 'fields x = 0',
  });
  assertPlays(source, 'agree\nwait 1M\nexpect x is 3');
});

test('each use of a formula has its own types, and computes only the arguments that it needs', () => {
  const formulas = 'formula twice(a) = a * 2  formula first(a, b) = a';
  const source = withFormulas(formulas, 'twice(3) + first(1, 1 / 0) -> x  twice(1h) -> y');
  assertPlays(source, 'agree\nA calls f\nexpect x is 7\nexpect y is 2h');
});

test('the new words are still names, and such a source is still of version 1', () => {
  const source = `stipula import {
    fields cancel = 1, times = 2, until = 3, min = 4, imported, formula
    agreement (every, import) { every: imported  import: formula } => @every
    @every every: cancel() (min > 0) { cancel + times -> cancel  cancel -> every } => @until
    import: every() { until -> import } => @every }`;
  assert.is(compiled(source).compiler_version, 1);
  const series = inFunction('every every times times times >> @S {} => @S  min(min, 1) -> min', {
    declarations: 'fields every, times, min',
  });
  assert.equal(found(series), ['TYPE_CONFLICT 5']);
  assert.equal(found(series.replace('times times times', 'until times times').replace('min\n', 'min, until\n')), []);
});

test('any addition needs compiler version 2, but only new instructions need new bytecode', () => {
  for (const [source, isNewBytecode] of [
    [contractWith('@S, @T A: f() {} => @T'), false],
    [inFunction('1 -> A, B'), false],
    [withFormulas('formula one() = 1', 'one() -> x'), false],
    [withFormulas('formula unused(a) = abs(a)', ''), false],
    [contractWith('now + 1D >> @S {} => @T'), false],
    [inFunction('abs(1) -> x'), true],
    [inFunction('it: now >> @S {} => @T'), true],
    [inFunction('now >> @S (true) {} => @T'), true],
    [inFunction('now every 1D times 2 >> @S {} => @T'), true],
  ] as const) {
    const { compiler_version, bytecode } = compiled(source);
    assert.equal([compiler_version, bytecode.startsWith('version 2\n')], [2, isNewBytecode], source);
  }
});

test('the interface tells when an event is due, under which name and on what condition', () => {
  const obligations = compiled(manualLease).interface.obligations;
  assert.equal(
    obligations.map(({ function: scheduler, time, label, guard }) => [scheduler, time, label, guard]),
    [
      ['agreement', 'start every 1M times months', undefined, undefined],
      ['agreement', 'start + 5D every 1M times months', undefined, 'owed > 0'],
      ['warn', 'now + 14D', 'eviction', undefined],
    ],
  );
});

test("the agreement's events come first among the obligations, wherever they are written", () => {
  const { artifact, contract } = compile(contractWith('@S A: f() { now >> @S {} => @T } => @S\nnow >> @T {} => @S'));
  for (const list of [eventsOf(contract), artifact.interface.obligations]) {
    assert.equal(
      list.map(({ name, from }) => [name, from]),
      [
        ['agreement_event_1', 'T'],
        ['f_event_1', 'S'],
      ],
    );
  }
});

test('a listing with its line numbers gets one error, however they are set', () => {
  const lines = manualLease.trim().split('\n');
  for (const numbered of [
    (line, number) => `${number} ${line}`,
    (line, number) => `${number}${line.trim()}`,
    (line, number) => `${number}\n${line}`,
    (line, number) => `${number}. ${line}`,
    (line, number) => (number % 4 === 1 ? `${number} ${line}` : line),
  ]) {
    assert.equal(found(lines.map((line, index) => numbered(line, index + 1)).join('\n')), ['LINE_NUMBERS 1']);
  }
  assert.equal(found(inFunction('1 -> x\n2 -> y\n3 -> x\n4 y')), ['SYNTAX 8']);
});

test('a mistake in one event among the clauses hides none in the next', () => {
  const source = contractWith(
    'now every 1D >> @S {\n1 -> x\n} => @S\nnow + >> @S {} => @S\nnow >> @S { z -> x } => @S',
  );
  assert.equal(found(source), ['SYNTAX 4', 'SYNTAX 7', 'UNKNOWN_NAME 8']);
});

test('a mistake in a formula is reported once, at the formula', () => {
  const { diagnostics } = compile(withFormulas('formula f(a) = a + true  formula g(a) = f(a)', 'g(1) + f(2) -> x'));
  assert.equal(
    diagnostics.map(({ code, line }) => [code, line]),
    [['TYPE_CONFLICT', 2]],
  );
});

test.run();
