import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertFails, contract, effectsOf, eur, lines, NOW, TestInstance, takes } from './test-instance.js';

const HIRE = readFileSync('docs/bytecode.md', 'utf8').split('```')[1];
const hire = (values = {}) => new TestInstance(HIRE, { values: { price: '12', ...values } });
const take = (subject, call = {}) => subject.call('take', { by: 'renter', payments: { money: eur(2400n) }, ...call });

function echo(type: string, x: string | boolean) {
  const clause = `fn S A f S ${type};args:;${takes(type, 'x')};start:;ALOAD x;SEND B;HALT`;
  const outcome = new TestInstance(contract('GINST asset wallet', clause)).call('f', { values: { x } });
  return outcome.ok ? `${outcome.effects[0].value.type} ${outcome.effects[0].value.value}` : outcome.error.code;
}

test('a false guard is quoted with its values, and the next call works', () => {
  const subject = hire();
  assert.equal(take(subject, { payments: { money: eur(2000n) } }).error, {
    code: 'GUARD_FAILED',
    message: [
      'Renter cannot call take: its condition is false.',
      '  12 | @Listed Renter: take()[money] (money == price * 2) {',
      '                                      money is 20.00 EUR; price * 2 is 24',
      'Nothing was paid. The contract is still in @Listed.',
    ].join('\n'),
  });
  assert.ok(take(subject).ok);
  assert.equal([subject.instance.state, subject.instance.holdingUnits], ['Out', { deposit: 2400n }]);
});

test('a call that does not fit says what would', () => {
  const subject = hire();
  assertFails(subject.call('tkae'), 'UNKNOWN_FUNCTION', /Did you mean take\?/);
  assertFails(subject.call('constructor'), 'UNKNOWN_FUNCTION', /It has take\./);
  assertFails(take(subject, { by: 'owner' }), 'WRONG_PARTY', /^Owner cannot call take: in @Listed only Renter can/);
  assertFails(take(subject, { by: 'stranger' }), 'WRONG_PARTY', /not a party/);
  assertFails(take(subject, { payments: {} }), 'MISSING_PAYMENT', /money \(in EUR\)/);
  assertFails(take(subject, { payments: { mony: eur(1n) } }), 'UNKNOWN_PAYMENT', /Did you mean money\?/);
  assertFails(take(subject, { values: { money: '24' } }), 'UNKNOWN_ARGUMENT', /give it as a payment/);
  assertFails(take(subject, { values: { mony: '24' } }), 'UNKNOWN_ARGUMENT', /Did you mean money\?/);
  assertFails(
    take(subject, { payments: { money: { symbol: 'USD', units: 2400n } } }),
    'WRONG_ASSET',
    /EUR, not in USD/,
  );
  assertFails(take(subject, { payments: { money: { symbol: undefined, units: 2400n } } }), 'WRONG_ASSET');
  assertFails(take(subject, { payments: { money: eur(-1n) } }), 'NEGATIVE_AMOUNT');
  take(subject);
  assertFails(take(subject), 'WRONG_STATE', /called in @Listed, and the contract is in @Out/);
});

test("the order of a request's keys does not change its error", () => {
  assert.equal(take(hire(), { values: { b: '', a: '' } }), take(hire(), { values: { a: '', b: '' } }));
});

test('a payment of nothing needs no symbol', () => {
  assert.ok(take(hire({ price: '0' }), { payments: { money: { symbol: undefined, units: 0n } } }).ok);
});

test('the agreement checks its values, and a default may be left out', () => {
  const due = (values) => effectsOf(take(hire(values)), 'schedule')[0].dueMs - NOW;
  assert.equal([due({}), due({ period: '90' }), due({ period: '1h30m' })], [7 * 86_400_000, 5_400_000, 5_400_000]);
  assertFails(new TestInstance(HIRE).agreement, 'MISSING_ARGUMENT', /price \(a number\)/);
  assertFails(hire({ period: 'soon' }).agreement, 'INVALID_ARGUMENT', /period.*"soon" is not a duration/);
  assertFails(hire({ price: '1,500' }).agreement, 'INVALID_ARGUMENT', /ambiguous/);
  assertFails(hire({ price: '1.005 EUR' }).agreement, 'INVALID_ARGUMENT', /finer than EUR/);
  assertFails(hire({ perod: '1' }).agreement, 'UNKNOWN_ARGUMENT', /Did you mean period\?/);
});

test('an argument is read as its declared type', () => {
  for (const [type, input, result] of [
    ['real', '12.5 EUR', 'number 12.5'],
    ['real', '12.5 USD', 'INVALID_ARGUMENT'],
    ['real', true, 'INVALID_ARGUMENT'],
    ['int', '007', 'number 7'],
    ['int', '0.5', 'INVALID_ARGUMENT'],
    ['bool', 'Yes', 'bool true'],
    ['bool', false, 'bool false'],
    ['bool', '1', 'INVALID_ARGUMENT'],
    ['str', ' 12 ', 'text  12 '],
    ['str', 'x'.repeat(16_385), 'INVALID_ARGUMENT'],
    ['party', 'b', 'party B'],
    ['party', 'stranger', 'INVALID_ARGUMENT'],
    ['instant', '2027-03-01', 'instant 2027-03-01T00:00:00Z'],
    ['instant', '60', 'INVALID_ARGUMENT'],
    ['duration', '60', 'duration 1m'],
    ['span', '60', 'number 60'],
    ['span', '30 days', 'duration 30D'],
    ['time', '60', 'duration 1m'],
    ['time', '1 March 2027', 'instant 2027-03-01T00:00:00Z'],
    ['*', '1.50', 'number 1.5'],
    ['*', '007', 'text 007'],
    ['*', '1,500', 'text 1,500'],
    ['*', 'true', 'text true'],
    ['*', true, 'bool true'],
  ]) {
    assert.is(echo(type, input), result, `${type} ${input}`);
  }
});

test('a symbol after a number must be that of the asset which the number measures', () => {
  const bytecode = lines(`fn agreement A S real,real,real;global:;GINST asset euros 2 EUR;GINST asset dollars 2 USD
    GINST real price;GINST real fee;GINST real other
    args:;PUSH real :price;GSTORE price;PUSH real :fee;GSTORE fee;PUSH real :other;GSTORE other;start:;HALT
    fn S A f S;guard:;GLOAD euros;GLOAD price;PUSH int 2;MUL;ISEQ;start:;GLOAD fee;GLOAD dollars;GLOAD A;MOVEPART;HALT`);
  const agree = (values) =>
    new TestInstance(bytecode, { values: { price: '1 EUR', fee: '2 USD', other: '3 USD', ...values } }).agreement;
  assert.ok(agree({}).ok);
  assertFails(agree({ price: '1 USD' }), 'INVALID_ARGUMENT', /price .* not a number or an amount of EUR\./);
  assertFails(agree({ fee: '2 EUR' }), 'INVALID_ARGUMENT', /amount of USD\./);
  assertFails(agree({ other: '3 GBP' }), 'INVALID_ARGUMENT', /amount of EUR or USD\./);
});

test('a newline in an argument stays text', () => {
  const injection = 'x\nGLOAD wallet\nGLOAD A\nMOVE\nHALT';
  assert.is(echo('str', injection), `text ${injection}`);
});

test('of the overloads that fit, the first whose guard holds runs', () => {
  const overload = (to: string, least: number) =>
    `fn * * f ${to} real;args:;${takes('real', 'x')};guard: ${least} "x > ${least}";ALOAD x;NOTE x;PUSH int ${least};ISGT;start:;HALT`;
  const bytecode = contract('', 'fn S A f Bare;start:;HALT', overload('Big', 10), overload('Small', 1));
  const stateAfter = (values) => effectsOf(new TestInstance(bytecode).call('f', { values }), 'state')[0].state;
  assert.equal([{ x: '11' }, { x: '2' }, {}].map(stateAfter), ['Big', 'Small', 'Bare']);
  const refusal = new TestInstance(bytecode).call('f', { by: 'b', values: { x: '0' } });
  assertFails(refusal, 'GUARD_FAILED', /none of its conditions holds.*x > 10.*x is 0.*x > 1\n/s);
});

test('an error in a guard fails the call, and names its source line', () => {
  const clauses = ['fn S A f S;guard: 7;GLOAD ready;start:;HALT', 'fn S A f S;start:;HALT'];
  assertFails(new TestInstance(contract('GINST bool ready', ...clauses)).call('f'), 'NO_VALUE', /ready .* \(line 7\)/);
});

test('a function may have several states and callers, and one key may fill two roles', () => {
  const subject = new TestInstance(contract('', 'fn S,T A,B f T;start:;HALT', 'fn T B g U;start:;HALT'));
  assert.ok(subject.call('f').ok && subject.call('f', { by: 'b' }).ok);
  assertFails(subject.call('g'), 'WRONG_PARTY');
  subject.instance.parties.B = 'a';
  assert.ok(subject.call('g').ok);
});

test('a parameter may hide a field and be assigned', () => {
  const clause = `fn S A f S real;args:;${takes('real', 'n')};start:;ALOAD n;GLOAD n;ADD;ASTORE n;ALOAD n;SEND A;HALT`;
  const subject = new TestInstance(contract('GINST real n;PUSH int 5;GSTORE n', clause));
  assert.is(effectsOf(subject.call('f', { values: { n: '2' } }), 'message')[0].value.value, '7');
  assert.is(subject.instance.fields.n.value, '5');
});

test('in an obligation, now is its due time', () => {
  const subject = new TestInstance(contract('', 'obligation S o T;start:;PUSH time now;SEND A;HALT'));
  assert.is(effectsOf(subject.fire('o', 1000), 'message')[0].value.value, '1970-01-01T00:00:01Z');
  assert.is(subject.instance.state, 'T');
  assertFails(subject.fire('other'), 'UNKNOWN_OBLIGATION');
});

test('a deadline is a date or seconds of type time, also after they were stored', () => {
  const schedule = (push: string) =>
    new TestInstance(
      contract(
        'GINST time end;PUSH time 4102444800;GSTORE end',
        `fn S A f S;start:;${push};TRIGGER o;HALT;obligation S o S;start:;HALT`,
      ),
    ).call('f');
  assert.is(effectsOf(schedule('GLOAD end'), 'schedule')[0].dueMs, Date.UTC(2100, 0));
  assertFails(schedule('PUSH int 5'), 'TYPE_MISMATCH', /must be a date/);
  assertFails(schedule('PUSH duration 5m'), 'TYPE_MISMATCH', /must be a date/);
});

test("a contract's quoted source cannot put control characters in an error", () => {
  const clause = String.raw`fn S A f S;guard: 1 "a\u001b[2J\nb\u202e";PUSH bool false;start:;HALT`;
  assertFails(new TestInstance(contract('', clause)).call('f'), 'GUARD_FAILED', /1 \| a \[2J b \n/);
});

test('steps, effects and stored fields are bounded', () => {
  const longText = `PUSH str x${';DUP;JOIN'.repeat(14)}`;
  const names = Array.from({ length: 17 }, (_, n) => `t${n}`);
  const subject = new TestInstance(
    contract(
      names.map((name) => `GINST str ${name}`).join(';'),
      `fn S A compare S;start:;${longText}${';DUP;DUP;ISEQ;POP'.repeat(1000)};HALT`,
      `fn S A many S;start:${';PUSH int 1;SEND A'.repeat(10_001)};HALT`,
      `fn S A long S;start:;${longText}${';DUP;SEND A'.repeat(62)};HALT`,
      ...names.map((name) => `fn S A ${name} S;start:;${longText};GSTORE ${name};HALT`),
    ),
  );
  assertFails(subject.call('compare'), 'EXECUTION_LIMIT', /500000 steps/);
  assertFails(subject.call('many'), 'EXECUTION_LIMIT', /10000 effects/);
  assertFails(subject.call('long'), 'EXECUTION_LIMIT', /effects hold more/);
  assert.ok([...names.slice(0, 16), 't0'].every((name) => subject.call(name).ok));
  assertFails(subject.call('t16'), 'EXECUTION_LIMIT', /fields would hold more/);
});

test.run();
