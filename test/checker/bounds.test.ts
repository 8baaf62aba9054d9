import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkCode } from '../../src/checker/check.js';
import { artifactOfBytecode } from '../../src/language/compile.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { checked, checkedClauses, NOW_MS, warningsOf } from './support/checked.js';

const lines = (count, make) => Array.from({ length: count }, (_, place) => make(place)).join('\n');
const state = (place) => (place === 0 ? '@S' : `@S${place}`);

test('a contract of 5,000 lines is decided whole', () => {
  const step = (place) =>
    `${state(place)} A: f${place}()[m] {\nm -o h\nnow + 1D >> ${state(place + 1)} {\nh -o A } => @End\n} => ${state(place + 1)}`;
  const report = checkedClauses(`${lines(1000, step)}\n@S1000 A: last()[] (g > 0) {} => @End`);
  assert.equal(
    report.diagnostics.map(({ code, line }) => `${code} ${line}`),
    ['TOO_LARGE_TO_DEPLOY 1', 'UNREACHABLE_CLAUSE 5004'],
  );
});

test('three years of monthly deadlines are decided whole', () => {
  const deadlines = lines(36, (place) => `now + ${place + 1}M >> ${state(place + 1)} {} => @Late`);
  const payments = lines(36, (place) => `${state(place + 1)} B: pay()[] {} => ${state(place + 2)}`);
  assert.equal(checkedClauses(`@S A: lend()[] { ${deadlines} } => @S1\n${payments}`).diagnostics, []);
});

test('a story of three dozen steps is replayed', () => {
  const { locked } = checkedClauses(
    `@S A: pledge()[m] { m -o h } => @T
    @T A: repay()[m] (m == due && n < 35) { m -o B  n + 1 -> n } => @T
    @T A: repay()[m] (m == due) { m -o B } => @Repaid
    @T B: seize()[] { h -o B } => @End`,
    { agreed: 'due', fields: 'n = 0' },
  );
  assert.equal(
    locked.map(({ certain, story }) => [certain, story.length]),
    [[true, 39]],
  );
});

test('at its bound the search says what is not decided, keeps what is evident, and says the same each time', () => {
  const names = Array.from({ length: 40 }, (_, place) => `x${place}`);
  const source = `@S A: f(${names.join(', ')})[m] { m -o h ${names.map((name) => `if ${name} > 0 { 1 -o h, g }`).join(' ')} } => @T
    @T A: g()[] (2 < 1) {} => @U
    @T A: none()[] (g == 0) {} => @U`;
  const [report, again] = [1, 2].map(() => checkedClauses(source));
  assert.equal(
    [report.undecided, report.unreachable].map((list) => list.map(({ name }) => name)),
    [['none'], ['g']],
  );
  assert.equal(
    warningsOf(report, 'NOT_DECIDED').map(({ message }) => message.includes('within its bound')),
    [true, true],
  );
  assert.equal(again, report);
});

test('a clause of many ifs in a row is decided, and what they cap stays capped', () => {
  const names = Array.from({ length: 20 }, (_, place) => `x${place}`);
  const report = checkedClauses(
    `@S A: f(${names.join(', ')})[m] {
      m -o h
      ${names.map((name) => `if ${name} > n { n + ${name} / 8 -> n }`).join(' ')}
      if n > h { h -> n }
      now + 1D >> @T { n -o h, B  h -o A } => @U
    } => @T`,
    { fields: 'n = 0' },
  );
  assert.equal(report.diagnostics, [], report.text);
});

test('a year of deadlines that are written out one by one is decided, with a deposit that a counter bounds', () => {
  const late = (place) => `start + ${place}M + 5D >> @T { if n <= ${place} { fines + fine -> fines } } => @T`;
  const report = checkedClauses(
    `@S A: begin()[m] (m == 3 * price) {
      m -o h
      ${lines(12, late)}
      start + 1Y >> @T { if (12 - n) * price + fines < h { (12 - n) * price + fines -o h, B  h -o A } else { h -o B } } => @U
    } => @T
    @T A: pay()[m] (n < 12 && m == price + fines) { m -o B  n + 1 -> n  0 -> fines } => @T`,
    { agreed: 'price, fine, start', fields: 'n = 0, fines = 0' },
  );
  assert.equal(report.diagnostics, [], report.text);
});

test('fractions that grow with every statement do not hold the search up', () => {
  const growth = lines(300, () => 'p * 1.000000000000000007 + q / 3.000000000000000011 -> p');
  assert.equal(checkedClauses(`@S A: f()[] (p > q) { ${growth} } => @T`, { agreed: 'p, q' }).diagnostics, []);
});

test('a deadline far beyond the calendar does not hold the search up', () => {
  const clause = `@S A: pay()[m] (n > 7${'0'.repeat(20)}) { m -o h  now + n * 1D + 1M >> @T {} => @U } => @T`;
  assert.equal(
    checkedClauses(clause, { agreed: 'n' }).locked.map(({ certain }) => certain),
    [false],
  );
});

test('names that every object has do not confuse a story', () => {
  const { locked } = checked(`stipula constructor { assets toString fields valueOf
    agreement (hasOwnProperty) { hasOwnProperty: valueOf } => @constructor
    @constructor hasOwnProperty: constructor()[m] (m == valueOf) { m -o toString } => @toString }`);
  assert.equal(
    locked.map(({ asset, certain }) => [asset, certain]),
    [['toString', true]],
  );
});

test('code is analysed only where its source is what will run', () => {
  const [locking, other] = ['m -o h', 'm -o B'].map((move) =>
    codeAlone(checkedClauses(`@S A: pay()[m] { ${move} } => @T`).artifact),
  );
  const codes = (code) => checkCode(code, NOW_MS).diagnostics.map((each) => each.code);
  assert.equal(codes(locking), ['LOCKED_ASSET']);
  assert.equal(codes({ ...locking, height: 7 }), ['LOCKED_ASSET']);
  assert.equal(codes(other), []);
  assert.match(
    checkCode({ ...other, interface: { compiler_version: 3 } }, NOW_MS).diagnostics[0].message,
    'newer compiler',
  );
  assert.equal(codes({ ...other, bytecode: locking.bytecode }), ['NOT_DECIDED']);
  assert.equal(codes(codeAlone(artifactOfBytecode(locking.bytecode))), ['NOT_DECIDED']);
});

test.run();
