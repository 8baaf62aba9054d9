import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openCorpus } from '../support/corpus.js';
import { assertFails, contract, effectsOf, NOW, TestInstance } from './test-instance.js';

const corpus = openCorpus('the bytecode of stipula-node');

if (corpus) {
  const read = (name: string) => readFileSync(corpus(`bytecode/${name}.sb`), 'utf8');

  test('the bare bodies give their results', () => {
    const results = [
      ['', '3'],
      ['', '6'],
      ['', '1'],
      ['LOAD c', '10'],
      ['LOAD c', '11'],
      ['LOAD d', '5'],
      ['LOAD d', '7'],
    ];
    results.forEach(([load, value], index) => {
      const body = read(`program${index + 1}`).replace(/HALT\s*$/, `${load}\nSEND A\nHALT`);
      const outcome = new TestInstance(`${contract('', 'fn S A f S;start:')}\n${body}`).call('f');
      assert.equal(effectsOf(outcome, 'message')[0].value, { type: 'number', value }, `program${index + 1}`);
    });
  });

  test('contract1 pays the lender the cost, by a call or by its deadline', () => {
    const symbol = 'f1ed3bd760ac';
    for (const end of [
      (subject) => subject.call('end', { by: 'borrower' }),
      (subject) => subject.fire('accept_obl_1'),
    ]) {
      const values = { cost: '12', rent_time: '100' };
      const subject = new TestInstance(read('contract1'), { values, kindOf: () => ({ symbol, decimals: 2 }) });
      const accept = (units) => subject.call('accept', { by: 'borrower', payments: { y: { symbol, units } } });
      subject.call('offer', { by: 'lender', values: { z: '4711' } });
      assertFails(accept(1100n), 'RAISED', /AMOUNT_NOT_EQUAL/);
      assert.is(effectsOf(accept(1200n), 'schedule')[0].dueMs, NOW + 100_000);
      end(subject);
      assert.equal([subject.instance.state, ...subject.paid], ['End', [`lender ${symbol}`, 1200n]]);
    }
  });
}

test.run();
