import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { renderReport } from '../../src/scenario/report.js';
import { runScenarios } from '../../src/scenario/run.js';
import { decodeText } from '../../src/protocol/words/text.js';
import { assertPlays, assertScenarios, compiled, contractWith } from '../language/support/sources.js';

const SOURCE = contractWith(`@S A: pay(note)[m] (m > 1) {
  m -o h  note -> x  note -> B
  now + 1h >> @T { 1 / g -> y } => @U
} => @T
@S A: pay(note)[m] { m -o B } => @S
@T B: take() { h -o B } => @S`);
const artifact = compiled(SOURCE);
const PAID = 'scenario Paid\nagree\nA calls pay with m = 5, note = "hello, world"';

const FAILURES = {
  'expect state @S': 'The contract is in @T.',
  'expect state @Tt': 'Did you mean T?',
  'expect h holds 4': 'h holds 5.00 EUR.',
  'expect h holds 5 USD': 'not an amount of EUR',
  'expect jar holds 5': 'no asset "jar"',
  'expect A has 1000 EUR': 'A has 995.00 EUR.',
  'expect A has 1000 USD': 'no asset "USD", only EUR',
  'expect A has 1,000 EUR': 'ambiguous',
  'expect h is 5': 'expect h holds VALUE',
  'expect h has 5 EUR': 'expect h holds VALUE',
  'expect x holds 5': 'expect x is VALUE',
  'expect A holds 5': 'expect A has AMOUNT SYMBOL',
  'expect state is T': 'expect state STATE',
  'A calls pay with m = 1,50, note = 1\nexpect refusal': 'looks like a slip',
  'expect x is hello': 'x is "hello, world".',
  'expect y is 0': 'y has no value.',
  'expect A is told "hello, world"': 'A was told nothing',
  'expect B is told hello': 'B was told "hello, world"',
  'expect refusal': 'It was not refused.',
  'expect failed deadline': 'No deadline failed.',
  'A calls take': 'WRONG_PARTY: A cannot call take',
  'Carol calls take': 'no party "Carol"',
  'A calls take\nexpect refusal WRONG_STATE': 'another reason',
  'A calls take\nexpect refusal "no such words"': 'another reason',
  'B calls tkae\nexpect refusal': 'looks like a slip',
  'wait 1s\nexpect B is told "hello, world"': 'B was told nothing',
  'wait until 2020-01-01': 'Time cannot go back',
  'wait 9999 years': 'years 1 to 9999',
  agree: 'agreed already',
};

for (const [steps, words] of Object.entries(FAILURES)) {
  test(`${steps.replace('\n', ', ')} fails with what is so instead`, () => {
    const text = `${PAID}\n${steps}`;
    const { ok, scenarios } = runScenarios(artifact, text);
    assert.not.ok(ok);
    assert.is(scenarios[0].failure.line, text.split('\n').length);
    assert.match(scenarios[0].failure.message, words);
  });
}

const MISTAKES = {
  '': ['NO_SCENARIO 1', 'scenario TITLE'],
  agree: ['MISPLACED_STEP 1', 'belongs to a scenario'],
  'scenario\nA calls take': ['MISPLACED_STEP 2', 'Nothing is agreed'],
  'scenario\nagree\nA has 5 EUR': ['MISPLACED_STEP 3', 'before agree'],
  'scenario\nagree\nwait 1h\nexpect refusal': ['MISPLACED_STEP 4', 'right after'],
  'scenario\nsetup': ['MISPLACED_STEP 2', 'before its first scenario'],
  'scenario\nagre\nA calls take': ['UNKNOWN_STEP 2', 'agree on NAME=VALUE'],
  'scenario\nagree\nA call take': ['UNKNOWN_STEP 3', 'PARTY calls FUNCTION'],
  'scenario\nagree\nwait 5': ['BAD_VALUE 3', 'has no unit'],
  'scenario\nstart at 03/04/2027': ['BAD_VALUE 2', 'ambiguous'],
  'scenario\nasset X has 19 decimals': ['BAD_VALUE 2', '0 to 18'],
  'scenario\nagree on x = "open': ['BAD_VALUE 2', 'closing quote'],
  'scenario\nagree on 12': ['BAD_VALUE 2', 'with its name'],
  'scenario\nagree on x = 1, x = 2': ['BAD_VALUE 2', 'twice'],
  [`scenario\nagree on x = ${'1'.repeat(5000)}`]: ['LIMIT_EXCEEDED 2', 'at most'],
};

for (const [text, [expected, words]] of Object.entries(MISTAKES)) {
  test(`${JSON.stringify(text.slice(0, 50))} gets one diagnostic, and nothing runs`, () => {
    const { ok, diagnostics, scenarios } = runScenarios(artifact, text);
    assert.equal([ok, scenarios, diagnostics.map(({ code, line }) => `${code} ${line}`)], [false, [], [expected]]);
    assert.match(`${diagnostics[0].message} ${diagnostics[0].suggestion}`, words);
  });
}

test('the report gives failures, failed deadlines and the clauses that did not run, overloads apart', () => {
  const scenarioText = `${PAID}\nwait 1h\n\nscenario Wrong \x1b[2J\nagree\n  expect h holds 1`;
  const files = { scenarioFile: 't.scenario', scenarioText, contractFile: 't.stipula' };
  const report = renderReport(runScenarios(artifact, scenarioText), files).split('\n');
  assert.match(report.splice(2, 1)[0], 'DIVISION_BY_ZERO');
  assert.equal(report, [
    'ok   Paid',
    '     t.scenario:4: a deadline failed during: wait 1h',
    'FAIL Wrong \\u001b[2J',
    '     t.scenario:8: expect h holds 1',
    '       h holds 0.00 EUR.',
    '',
    '1 passed, 1 failed. 1 of 4 clauses ran. No scenario ran:',
    '     t.stipula:6: pay_event_1',
    '     t.stipula:8: pay',
    '     t.stipula:9: take',
  ]);
});

test('each scenario starts afresh from the setup', () => {
  const scenario = 'scenario\nA calls pay with m = 1, note = 1\nexpect B has 8 EUR';
  assert.is(
    assertScenarios(artifact, `setup\neveryone has 7 EUR\nagree\n${scenario}\n${scenario}`).scenarios.length,
    2,
  );
});

test('one call can pay into two parameters of one asset', () => {
  assertPlays(
    contractWith('@S A: f()[m, n] { m -o h  n -o h } => @S'),
    'agree\nA calls f with m = 1 and n = 2\nexpect h holds 3',
  );
});

test('a file from a word processor reads the same', () => {
  const text =
    '\uFEFFScenario: Curly\r\n\tAgree // now\r\nA\u00A0calls pay with m=5 note=“l’été // x”\r\nExpect x is ‘l’été // x’\r\n';
  const report = assertScenarios(artifact, decodeText(Buffer.from(text, 'utf16le')));
  assert.is(report.scenarios[0].title, 'Curly');
});

test('no text makes the runner throw', () => {
  const words =
    'scenario setup agree on A calls pay with m note = , " expect refusal has holds is told wait until use for EUR 5 -1 1h __proto__ \ud800';
  const line = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 7 }).map((parts) => parts.join(' '));
  const value = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 4 }),
    fc.constantFrom(...words.split(' '), '"\\ud800"'),
  );
  const property = fc.property(line, value, value, (any, a, b) => {
    const texts = [
      `${PAID}\n${any}`,
      `scenario\nuse ${a} for ${b}\nagree`,
      `scenario\nA has ${a} ${b}\nagree`,
      `scenario\nagree\nA calls pay with ${a} = ${b}`,
    ];
    for (const text of texts) assert.type(runScenarios(artifact, text).ok, 'boolean');
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test.run();
