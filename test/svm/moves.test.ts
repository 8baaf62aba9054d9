import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertFails, contract, effectsOf, eur, TestInstance, takes } from './test-instance.js';

/** Runs the body with 12.50 EUR in the wallet and 3.00 EUR paid as h. */
function run(body: string) {
  const payable = (name: string, code: string) =>
    `fn S A ${name} S asset;args:;${takes('asset', 'h')};start:;${code};HALT`;
  const subject = new TestInstance(
    contract(
      'GINST asset wallet 2 EUR;GINST asset spare;GINST asset dollars 2 USD;GINST * note',
      payable('fill', 'ALOAD h;GLOAD wallet;DEPOSIT wallet'),
      payable('f', body),
    ),
  );
  subject.call('fill', { payments: { h: eur(1250n) } });
  const outcome = subject.call('f', { payments: { h: eur(300n) } });
  return { outcome, ...subject.instance.holdingUnits, toA: subject.paid.get('a EUR'), toB: subject.paid.get('b EUR') };
}

const payB = (amount: string) => `${amount};GLOAD wallet;GLOAD B;WITHDRAW wallet`;

test('paying out the whole wallet pays what it holds, not 1.00', () => {
  const { wallet, toB } = run(payB('PUSH real 100 2;GLOAD wallet;MUL'));
  assert.equal([wallet, toB], [0n, 1250n]);
});

test('an empty wallet pays nothing', () => {
  const { outcome, wallet } = run(`${payB('GLOAD wallet')};${payB('PUSH int 1')}`);
  assertFails(
    outcome,
    'INSUFFICIENT_HOLDING',
    /cannot move 1 out of wallet, which holds 0.00 EUR \(bytecode line \d+\)/,
  );
  assert.is(wallet, 1250n);
});

test('two payouts to one party both arrive', () => {
  assert.is(run(`${payB('PUSH int 2')};${payB('PUSH int 3')}`).toB, 500n);
});

test('an asset that is moved twice moves once, even through a copied reference', () => {
  const { outcome, wallet, spare } = run('ALOAD h;DUP;GLOAD spare;MOVE;GLOAD wallet;MOVE');
  assert.equal([wallet, spare, effectsOf(outcome, 'move').length], [1250n, 300n, 1]);
});

test('a part is rounded down to the decimals of its asset', () => {
  const { wallet, toB } = run(payB('GLOAD wallet;PUSH int 3;DIV'));
  assert.equal([wallet, toB], [834n, 416n]);
});

test('a negative part is an error, however small', () => {
  assertFails(run(payB('PUSH real -0.000001')).outcome, 'NEGATIVE_AMOUNT');
});

test('what is left in or moved into a parameter goes back to the caller', () => {
  const { wallet, toA, toB } = run('PUSH int 1;ALOAD h;GLOAD B;MOVEPART;PUSH real 0.5;GLOAD wallet;ALOAD h;MOVEPART');
  assert.equal([wallet, toA, toB], [1200n, 250n, 100n]);
});

test('moving nothing, or to the same place, succeeds without an effect', () => {
  assert.equal(effectsOf(run('GLOAD spare;GLOAD B;MOVE;GLOAD wallet;DUP;MOVE').outcome, 'move'), []);
});

test('a store or a message takes the amount and leaves the asset', () => {
  const { outcome, wallet } = run('GLOAD wallet;GSTORE note;GLOAD wallet;SEND *');
  const value = { type: 'number', value: '12.5' };
  assert.equal(outcome.effects.slice(0, 2), [
    { type: 'set', field: 'note', value },
    { type: 'message', to: ['A', 'B'], value },
  ]);
  assert.is(wallet, 1250n);
});

test('a stored amount cannot be moved as if it were the asset', () => {
  assertFails(run('GLOAD wallet;GSTORE note;GLOAD note;GLOAD B;MOVE').outcome, 'TYPE_MISMATCH', /only an asset/);
});

test('a move between two kinds of asset traps, also where the loader cannot see it', () => {
  assertFails(run('GLOAD wallet;GLOAD dollars;MOVE').outcome, 'WRONG_ASSET', /EUR from wallet to dollars/);
  assertFails(run('ALOAD h;JMP l;l:;GLOAD dollars;MOVE').outcome, 'WRONG_ASSET');
});

test('DEPOSIT and WITHDRAW touch only the asset that they name', () => {
  assertFails(run('ALOAD h;GLOAD spare;DEPOSIT wallet').outcome, 'TYPE_MISMATCH', /must be wallet/);
  assertFails(run('PUSH int 1;ALOAD h;GLOAD B;WITHDRAW wallet').outcome, 'TYPE_MISMATCH', /from wallet/);
});

test.run();
