import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openClauses } from '../../src/svm/explain/open-clauses.js';
import { contract, NOW, TestInstance, takes } from './test-instance.js';

function amounts(code: string) {
  const args = [takes('asset', 'h'), takes('asset', 'k'), takes('real', 'x')].join(';');
  const globals = 'GINST real price;PUSH int 12;GSTORE price;GINST real unset';
  const { program, instance } = new TestInstance(
    contract(globals, `fn S A f S asset,asset,real;args:;${args};${code};HALT`),
  );
  return openClauses(program, instance, NOW)[0].payments.map(({ amount }) => amount ?? 'any');
}

const guarded = (guard: string) => amounts(`guard:;${guard};start:`).join();
const H_IS_PRICE = 'ALOAD h;NOTE h;GLOAD price;NOTE price;ISEQ';
const X_IS_ONE = 'ALOAD x;PUSH int 1;ISEQ';

test('the clauses of the present state are listed for each role that may call them', () => {
  const { program, instance } = new TestInstance(
    contract(
      '',
      `fn S B offer T str;LINE 4;args:;${takes('str', 'x')};guard: 4 "true";PUSH bool true;start:;HALT`,
      'fn T A later T;start:;HALT',
      'fn * * quit End;start:;HALT',
    ),
  );
  const quit = { function: 'quit', to: 'End', parameters: [], payments: [] };
  const parameters = [{ name: 'x', type: 'text' }];
  assert.equal(openClauses(program, instance, NOW), [
    { role: 'B', function: 'offer', to: 'T', parameters, payments: [], guard: 'true', line: 4 },
    { role: 'A', ...quit },
    { role: 'B', ...quit },
  ]);
});

test('a payment that the guard fixes is given with its amount', () => {
  assert.is(guarded(H_IS_PRICE), '12.00,any');
  assert.is(guarded('GLOAD price;PUSH int 2;MUL;ALOAD k;ISEQ'), 'any,24.00');
  assert.is(guarded(`${X_IS_ONE};ANDTHEN a;${H_IS_PRICE};a:;ANDTHEN b;ALOAD k;PUSH int 1;ISEQ;b:`), '12.00,1.00');
  assert.is(guarded(`${H_IS_PRICE};${X_IS_ONE};AND`), '12.00,any');
  assert.is(amounts(`start:;${H_IS_PRICE};JMPIF ok;RAISE WRONG;ok:`).join(), '12.00,any');
});

test('no amount is given where the guard leaves a choice, or where none could be paid', () => {
  for (const guard of [
    `${H_IS_PRICE};ORELSE l;${X_IS_ONE};l:`,
    `${X_IS_ONE};ORELSE l;${X_IS_ONE};ANDTHEN l;${H_IS_PRICE};l:`,
    `${H_IS_PRICE};NOT`,
    'ALOAD h;GLOAD price;ISGE',
    'ALOAD h;ALOAD x;ISEQ',
    'ALOAD h;ALOAD k;ISEQ',
    'ALOAD h;GLOAD unset;ISEQ',
    'ALOAD h;PUSH real 0.001;ISEQ',
  ]) {
    assert.is(guarded(guard), 'any,any', guard);
  }
  assert.is(amounts(`start:;${H_IS_PRICE};JMPIF ok;ok:`).join(), 'any,any');
});

test.run();
