// The rules of the language, each played on the ledger.
import { test } from 'uvu';
import { assertPlays, contractWith, inFunction } from './support/sources.js';

const VALUES = {
  '10 - 3 - 2': '5',
  '100 / 10 / 5': '2',
  '2 + 3 * 4': '14',
  '-2 * -3 - -1': '7',
  '0.1 + .2': '0.3',
  '2 / 3': '0.666666666666666666',
  '-2 / 3': '-0.666666666666666666',
  '2147483647 + 1': '2147483648',
  '65536 * 65536 * 65536 * 65536': '18446744073709551616',
  'true || false && false': 'true',
  '!false && 1 + 1 == 2': 'true',
  '1 < 2 == true': 'true',
  'false && 1 / 0 == 1': 'false',
  'true || y == 1': 'true',
  '1 + 2 ^ " and " ^ 2 * 2': '"3 and 4"',
  '"2027-01-31" + 1M': '2027-02-28',
  '"2028-02-29" + 1Y': '2029-02-28',
  '"2027/3/1:09:30" - "2027-03-01T09:00+01:00"': '1h30m',
  '"2038-01-19T03:14:07Z" + 1s': '2038-01-19T03:14:08Z',
  'now + 90': '2027-01-01T01:30Z',
  '3 * 1h30m / 2 - 15m': '2h',
  '36h / 1D': '1.5',
  '"2027/3/1"': '"2027/3/1"',
};

for (const [expression, value] of Object.entries(VALUES)) {
  test(`${expression} is ${value}`, () => {
    assertPlays(inFunction(`${expression} -> x`), `agree\nA calls f\nexpect x is ${value}`);
  });
}

const FAILURES = {
  '1 / 0 -> x': 'DIVISION_BY_ZERO',
  [`${'9'.repeat(38)} + 1 -> x`]: 'OVERFLOW',
  'y -> A': 'NO_VALUE',
  '1 -o h, B': 'INSUFFICIENT_HOLDING',
  '-1 -o h, B': 'NEGATIVE_AMOUNT',
};

for (const [statement, code] of Object.entries(FAILURES)) {
  test(`${code} undoes the whole call`, () => {
    const source = contractWith(`@S A: f()[m] { m -o B  2 -> x\n${statement} } => @T`, {
      declarations: 'assets h fields x = 1, y',
    });
    assertPlays(
      source,
      `agree\nA calls f with m = 5\nexpect refusal ${code}\nexpect x is 1\nexpect state S\nexpect A has 1000 EUR`,
    );
  });
}

test('a false guard is quoted with its values, and the next call works', () => {
  assertPlays(
    contractWith('@S A: f()[m] (m == x*2) { m -o h } => @T', { agreed: 'x' }),
    `agree on x = 12
     A calls f with m = 20
     expect refusal GUARD_FAILED "m is 20.00 EUR; x * 2 is 24"
     A calls f with m = 24
     expect h holds 24`,
  );
});

test('of the functions that fit, the first whose guard holds runs', () => {
  assertPlays(
    contractWith(`@T A: f(n) { "state" -> A } => @S
      @S B: f(n) { "caller" -> A } => @S
      @S A: f(n) (n > 5) { "large" -> A } => @S
      ~: f(n) { "any" -> A } => @S`),
    'agree\nA calls f with n = 6\nexpect A is told large\nA calls f with n = 5\nexpect A is told any',
  );
});

test('an initialiser is a default, and a bare number in it may be agreed as a duration', () => {
  const source = inFunction('now + x >> @S {} => @T', { declarations: 'fields x = 5', agreed: 'x' });
  assertPlays(source, 'agree\nA calls f\nwait 5m\nexpect state T');
  assertPlays(source, 'agree on x = 2h\nA calls f\nwait 119m\nexpect state S\nwait 1m\nexpect state T');
  assertPlays(source, 'agree on x = soon\nexpect refusal INVALID_ARGUMENT');
});

test('a field may be a number in one clause and stand after now + in another', () => {
  const source = inFunction('x * 2 + h -> y  now + x >> @S {} => @T', { agreed: 'x' });
  assertPlays(source, 'agree on x = 3\nA calls f\nexpect y is 6\nwait 3m\nexpect state T');
});

test('a bare number counts minutes with =>, seconds with ==>, or what the option says', () => {
  const steps = (wait) => `agree\nA calls f\nwait ${wait}\nexpect state S\nwait 1s\nexpect state T`;
  const source = inFunction('now + 2 >> @S {} => @T');
  assertPlays(source, steps('119s'));
  assertPlays(source.replaceAll('=>', '==>'), steps('1s'));
  assertPlays(source, steps('47h59m59s'), { timeUnit: 'days' });
});

test('open input is a number only where it is a plain decimal, and unlike types do not compare', () => {
  const source = contractWith('@S A: f(v) (v == x) {} => @S', { agreed: 'x' });
  assertPlays(
    source,
    'agree on x = 1.50\nA calls f with v = 1.5\nA calls f with v = one\nexpect refusal TYPE_MISMATCH',
  );
  assertPlays(source, 'agree on x = 007\nA calls f with v = 007\nA calls f with v = 7\nexpect refusal TYPE_MISMATCH');
});

test('values are taken as people type them, and ambiguous ones are refused with the cause', () => {
  assertPlays(
    contractWith('@S A: f()[m] (m == x) { m -o h  y >> @S {} => @S  now + z >> @S {} => @S } => @S', {
      declarations: 'assets h fields x, y, z',
      agreed: 'x, y, z',
    }),
    `agree on x = 1,500, y = 2027-03-01, z = 1h30m
     expect refusal "thousands or decimals"
     agree on x = 12.5, y = 03/04/2027, z = 1h30m
     expect refusal "either order"
     agree on x = 12.5 EUR, y = 2027-03-01, z = 30 days
     A calls f with m = 12.505
     expect refusal "finer than EUR"
     A calls f with m = 12.5 EUR`,
  );
});

test('a partial move rounds down, and the rest of a parameter goes back', () => {
  assertPlays(
    contractWith('@S A: f()[m] { m / 3 -o h  0.019 -o m, B } => @S'),
    'agree\nA calls f with m = 10\nexpect h holds 3.33\nexpect B has 1000.01 EUR\nexpect A has 996.66 EUR',
  );
});

test('a parameter hides a field, but not from an event', () => {
  assertPlays(
    contractWith('@S A: f(x) { x + 1 -> x  x -> B  now + 1m >> @S { x -> B } => @T } => @S', { agreed: 'x' }),
    'agree on x = 7\nA calls f with x = 1\nexpect B is told 2\nwait 1m\nexpect B is told 7',
  );
});

test("an event's time is computed when the function ends, and inside it now is that time", () => {
  assertPlays(
    inFunction('1h -> x  now + x >> @S { now -> y } => @T  2h -> x'),
    'agree\nA calls f\nwait 1 day\nexpect y is 2027-01-01T02:00Z',
  );
});

test('an event inside an if is scheduled only where it is reached', () => {
  const source = contractWith('@S A: f(b) { if b { now >> @S {} => @T } else { now >> @S {} => @U } } => @S');
  assertPlays(source, 'agree\nA calls f with b = true\nexpect state T');
  assertPlays(source, 'agree\nA calls f with b = false\nexpect state U');
});

test('among events of one instant the first that matches runs, again and again', () => {
  const source = inFunction('now + 1m >> @T {} => @U  now + 1m >> @S {} => @T  now + 1m >> @S {} => @V');
  assertPlays(source, 'agree\nA calls f\nwait 1m\nexpect state U');
});

test('an event that fails is rolled back and recorded', () => {
  assertPlays(
    contractWith('@S A: f()[m] { m -o h  now + 1m >> @S { h -o B  1 / h -> x } => @T } => @S'),
    'agree\nA calls f with m = 5\nwait 1m\nexpect failed deadline DIVISION_BY_ZERO\nexpect state S\nexpect h holds 5',
  );
});

test("words of the language, of the bytecode and of JavaScript serve as authors' names", () => {
  assertPlays(
    `stipula stipula { assets asset fields event, init, start, constructor, if, città
     agreement (A, toString) { A: init } => @agreement
     @agreement A: init(fields)[HALT] { fields -> event  init -> if  if -> constructor  HALT -o asset
       constructor -> città  città -> toString  now >> @fn { asset -o toString } => @agreement } => @fn
     @agreement toString: agreement() {} => @契約 }`,
    `agree on init = 3
     A calls init with fields = 1, HALT = 2
     expect toString is told 3
     expect toString has 1002 EUR
     toString calls agreement
     expect state @契約`,
  );
});

test.run();
