// What stipula-node gets wrong about contracts, with the right values. Its faults in arithmetic and dates are among the
// values of meaning.test.ts; those in seals, scripts, replays and restarts are tested with the ledger and the machine.
import { test } from 'uvu';
import { assertPlays, contractWith } from './support/sources.js';

const afterDeposit = (body, steps) =>
  assertPlays(
    contractWith(`@S A: put()[m] { m -o h } => @S\n@S A: f() { ${body} } => @S`),
    `agree\nA calls put with m = 37.25\nA calls f\n${steps}`,
  );

test('a payout is what the asset holds, not 1.00', () => {
  afterDeposit('h -o B', 'expect B has 1037.25 EUR\nexpect h holds 0');
});

test('an empty asset pays nothing', () => {
  afterDeposit('g -o B', 'expect B has 1000 EUR');
  afterDeposit('1 -o g, B', 'expect refusal INSUFFICIENT_HOLDING');
});

test('two payouts to one party both arrive', () => {
  afterDeposit('10 -o h, B  10 -o h, B', 'expect B has 1020 EUR\nexpect h holds 17.25');
});

test('an asset that is moved twice is not copied', () => {
  afterDeposit('h -o g  h -o g  g -o B  g -o A', 'expect B has 1037.25 EUR\nexpect A has 962.75 EUR');
  assertPlays(
    contractWith('@S A: f()[m] { m -o h  m -o g } => @S'),
    'agree\nA calls f with m = 5\nexpect h holds 5\nexpect g holds 0',
  );
});

test('a line break in an argument, or bytecode in a text, stays text', () => {
  const injected = JSON.stringify('1\nGLOAD h\nPUSH party B\nMOVE');
  assertPlays(
    contractWith(`@S A: f(v)[m] { m -o h  v -> x  '" HALT /* :v \\' -> B } => @S`),
    `agree\nA calls f with m = 5, v = ${injected}\nexpect x is ${injected}\nexpect h holds 5
     expect B is told "\\" HALT /* :v \\\\"`,
  );
});

test('a false guard refuses one call and no more', () => {
  assertPlays(
    contractWith('@S A: f(n) (n > 0) {} => @T'),
    'agree\nA calls f with n = 0\nexpect refusal GUARD_FAILED\nA calls f with n = 1\nexpect state T',
  );
});

test('a deadline after 2038 falls when it should', () => {
  assertPlays(
    contractWith('@S A: f() { now + 99Y >> @S {} => @T } => @S'),
    'agree\nA calls f\nwait until 2125-12-31\nexpect state S\nwait 1D\nexpect state T',
  );
});

test.run();
