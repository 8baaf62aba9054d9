import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseInstant } from '../../src/protocol/values/time.js';
import { checked, checkedClauses, warningsOf } from './support/checked.js';

const said = (code, clauses, options?) =>
  warningsOf(checkedClauses(clauses, options), code).map(({ line, message }) => `${line}: ${message}`);

test('a state that nothing enters is shown with its near name, whichever of the two is misspelt', () => {
  assert.equal(said('STATE_NEVER_ENTERED', '@S A: f()[] {} => @Using\n@Usng A: g()[] {} => @End'), [
    '5: Nothing leads to @Usng. Is it meant to be the same state as @Using?',
  ]);
  assert.equal(said('STATE_NEVER_ENTERED', '@S A: f()[] {} => @Usng\n@Using A: g()[] {} => @End'), [
    '5: Nothing leads to @Using. Is it meant to be the same state as @Usng?',
  ]);
  assert.equal(said('STATE_NEVER_ENTERED', '@Elsewhere A: f()[] {} => @S'), ['4: Nothing leads to @Elsewhere.']);
});

test('a field that some run reads before it is set is pointed out', () => {
  const clauses = (first) => `${first}\n@S A: set(v)[] { v -> code } => @T\n@T B: tell()[] { code -> A } => @U`;
  assert.equal(said('UNSET_FIELD', clauses('@S A: skip()[] {} => @T'), { fields: 'code' }), [
    '6: code can be read here before it has a value, and the clause then fails.',
  ]);
  assert.equal(said('UNSET_FIELD', clauses(''), { fields: 'code' }), []);
});

test('a move from an asset that is always empty there is pointed out', () => {
  const clauses =
    '@S A: pay()[m] { m -o h  h -o B } => @T\n@T B: back()[] { h -o A } => @U\n@T B: other()[] { g -o A } => @U';
  assert.equal(
    said('EMPTY_MOVE', clauses).map((text) => text.slice(0, 20)),
    ['5: h is always empty', '6: g is always empty'],
  );
});

test('a move that sweeps up what rounding leaves is not called empty', () => {
  const clauses = '@S A: pay()[m] (m == price) { m -o h  price / 2 -o h, A  price / 2 -o h, B  h -o A } => @T';
  assert.equal(said('EMPTY_MOVE', clauses, { agreed: 'price' }), []);
});

test('a date in the past is pointed out where time is measured against it', () => {
  const clauses = `@S A: f(born)[] (born < "2005-01-01") {
    "2020-05-01" >> @T {} => @U
    "2040-05-01" >> @U {} => @V
  } => @T
  @S A: g()[] (now < until) {} => @T`;
  assert.equal(said('PAST_DATE', clauses, { fields: 'until = "2026-12-31"' }), [
    '2: The date 2026-12-31 is in the past.',
    '5: The date 2020-05-01 is in the past.',
  ]);
});

test('an agreed field that nothing reads is pointed out', () => {
  const clauses = '@S A: f()[] { now + period >> @T { told -> B } => @U  1 -> written } => @T';
  assert.equal(said('UNUSED_FIELD', clauses, { agreed: 'period, told, written', fields: 'own' }), [
    '2: The parties agree on written, but nothing uses it.',
  ]);
});

/** Whether each of the clauses, as a contract of its own, gets the warning. */
function assertWarns(code, cases, options) {
  for (const [clauses, expected] of Object.entries(cases)) {
    const report = checkedClauses(clauses, options);
    assert.is(warningsOf(report, code).length > 0, expected, `${clauses}\n${report.text}`);
  }
}

const suggested = (code, clauses, options?) => warningsOf(checkedClauses(clauses, options), code)[0].suggestion;

test('a caret between numbers is pointed to pow, and one that makes a text is left alone', () => {
  const body = (statements) => `@S A: f(word, n)[] (n > 0) { ${statements} } => @T`;
  const options = { agreed: 'rate', fields: 'base, out' };
  assertWarns(
    'JOINED_NUMBERS',
    {
      [body('word ^ 2 -> B')]: true,
      [body('1 + rate -> base  base ^ word -> out')]: true,
      [`formula growth(r, k) = (1 + r) ^ k\n${body('growth(rate, word) -> out')}`]: true,
      [body('"Total: " ^ (n + 1) -> B')]: false,
      [body('(n + 1) ^ word ^ " owed" -> B')]: false,
      [body('word ^ n -> B')]: false,
      [body('"No. " -> base  base ^ 2 -> out')]: false,
      [body('sha256((n * 100) ^ word) -> out')]: false,
      [body('n ^ word -> base  sha256(base) -> out')]: false,
    },
    options,
  );
  assert.is(
    suggested('JOINED_NUMBERS', body('(1 + rate) ^ word -> out'), options),
    'For a power, write pow(1 + rate, word).',
  );
});

test('a payment that multiplies or adds up cut quotients is pointed to round', () => {
  const paying = (amount, before = '') => `@S A: f()[m] { ${before} ${amount} -o m, B } => @S`;
  const options = { agreed: 'sum, rate, start', fields: 'due = 0' };
  assertWarns(
    'CUT_PAYMENT',
    {
      [paying('sum * (rate / 12)')]: true,
      [paying('due', 'sum / 3 * 3 -> due')]: true,
      [paying('due', 'due + sum / 12 -> due')]: true,
      [paying('min(sum * year_fraction(start, now, "A/360"), 5)')]: true,
      [paying('sum * rate / 12')]: false,
      [paying('sum * (rate / 100)')]: false,
      [paying('round(sum * (rate / 12), 2)')]: false,
      [paying('due', 'sum * (rate / 12) -> due  floor(due, 2) -> due')]: false,
      [paying('(sum * (rate / 12) + 0.005) / 10000000000000000 * 10000000000000000')]: false,
    },
    options,
  );
  assert.match(suggested('CUT_PAYMENT', paying('sum * (rate / 12)'), options), 'round(sum * (rate / 12), 2)');
});

test('a guard that asks for an amount with too many decimals is pointed out', () => {
  const asking = (guard, after = '') => `@S A: f(count)[m] (${guard}) { m -o B ${after} } => @S`;
  assertWarns(
    'UNPAYABLE_AMOUNT',
    {
      [asking('m == sum / 12')]: true,
      [asking('count > 0 && sum == m', 'sum * (1 + rate) -> sum')]: true,
      [asking('m == h * 1.05')]: true,
      [asking('m >= sum / 12')]: false,
      [asking('m == sum / 2')]: false,
      [asking('m == count * 9.99')]: false,
      [asking('m == sum', 'round(sum * (1 + rate), 2) -> sum')]: false,
      [asking('m == sum', 'sum * 2 -> sum')]: false,
      '@S A: f()[m] (m == sum) { m -o B  sum / 3 -> sum } => @T': false,
    },
    { agreed: 'sum, rate' },
  );
});

test('a time that is divided by a year fails, locks what it should pay, and is pointed to year_fraction', () => {
  const clauses = (year) => `@S A: pay()[m] { m -o h  now -> start } => @T
    @T A: take()[] (now > start) { min(h, round(h * ((now - start) / ${year}), 2)) -o h, B  h -o A } => @U`;
  const report = checkedClauses(clauses('1Y'), { fields: 'start' });
  assert.equal(
    report.diagnostics.map(({ code }) => code),
    ['LOCKED_ASSET', 'UNREACHABLE_CLAUSE', 'DIVISION_BY_MONTHS'],
  );
  assert.match(report.diagnostics[2].suggestion, 'year_fraction(start, now, "A/365")');
  assert.equal(checkedClauses(clauses('365D'), { fields: 'start' }).diagnostics, []);
});

test('a time limit that is set again while the earlier one is pending is pointed to a name', () => {
  assertWarns(
    'STALE_DEADLINE',
    {
      '@S A: renew()[] { now + 1M >> @S {} => @End } => @S': true,
      '@S A: rent()[] { now + 7D >> @T {} => @End } => @T  @T A: back()[] {} => @S': true,
      '@S A: renew()[] { lapse: now + 1M >> @S {} => @End } => @S': false,
      '@S A: renew()[] { now + 1M -> due  due >> @S (now >= due) {} => @End } => @S': false,
      '@S A: bid()[] { close >> @S {} => @End } => @S': false,
      '@S A: order()[] { now + 1D >> @S { "shipped" -> A } => @S } => @S': false,
      '@S A: rent()[] { now + 7D >> @T {} => @S } => @T': false,
    },
    { agreed: 'close', fields: 'due' },
  );
  assert.match(suggested('STALE_DEADLINE', '@S A: renew()[] { now + 1M >> @S {} => @End } => @S'), 'a name');
});

test('the report is the same whenever it is made, until a date of the contract goes by', () => {
  const source = `stipula Deposit { assets h fields end agreement (A, B) { A, B: end } => @S
    @S A: pay()[m] { m -o h  end + 3W >> @T {} => @Lost  "2040-01-01" >> @T { h -o A } => @U } => @T
    @T B: take()[] (now >= end) { h -o B } => @U }`;
  const [first, ...later] = ['2026-06-01T10:00Z', '2031-02-03T04:05Z', '2041-01-01', '2042-07-01'].map((date) =>
    checked(source, parseInstant(date)),
  );
  assert.ok(first.locked[0].certain);
  assert.equal(later[0], first);
  assert.equal(later[2], later[1]);
  assert.equal(
    [first, later[1]].map((report) => warningsOf(report, 'PAST_DATE').length),
    [0, 1],
  );
});

test.run();
