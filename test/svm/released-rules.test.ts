// What the released machine charges and gives. Errors are pinned by their codes, since their wording is free to change.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { plainLines } from '../../src/protocol/words/text.js';
import { formatInstant } from '../../src/protocol/values/time.js';
import { SVM_LIMITS } from '../../src/svm/limits.js';
import { eur, TestInstance } from './test-instance.js';

const NEW_PROTOCOL = `The machine's steps, effects, error codes and limits are consensus: nodes that differ in one would fork.
Undo the change, or make it a new protocol version and keep these rules for the heights before it.`;

const read = (name) => plainLines(readFileSync(`test/svm/frozen/${name}`, 'utf8'));
const usd = (units) => ({ symbol: 'USD', units });

function describeEffect(effect) {
  if (effect.type === 'state') return `@${effect.state}`;
  if (effect.type === 'schedule') return `${formatInstant(effect.dueMs)} >> ${effect.obligation}`;
  if (effect.type === 'move') return `${effect.units} ${effect.kind.symbol} -o ${effect.from.name}, ${effect.to.name}`;
  return `${effect.value.type} ${effect.value.value} -> ${effect.type === 'set' ? effect.field : effect.to.join(', ')}`;
}

function assertTranscript(name, outcomes) {
  const lines = Object.entries(outcomes).flatMap(([title, { ok, steps, effects, error }]) => [
    `${title}: ${steps} steps`,
    ...(ok ? effects.map(describeEffect) : [error.code]).map((line) => `  ${line}`),
  ]);
  assert.fixture(`${lines.join('\n')}\n`, read(name), NEW_PROTOCOL);
}

test('compiled code with every construct costs and gives what it did at the release', () => {
  const values = { price: '10.05 EUR', period: '1 month', closing: '1 March 2027', label: 'lot 7: ', secret: '007' };
  const agreeOn = (given) => new TestInstance(read('every-construct.sb'), { values: given });
  const contract = agreeOn(values);
  const pay = (money, bond = usd(500n)) => contract.call('pay', { by: 'buyer', payments: { money, bond } });
  const rule = (by, n) => contract.call('rule', { by, values: { n } });
  const judge = (verdict) => contract.call('judge', { by: 'arbiter', values: { verdict, when: '2028-01-31' } });
  const init = (guess, price = '1.50') =>
    contract.call('init', { by: 'witness', values: { guess, price }, payments: { tip: eur(199n) } });
  assertTranscript('every-construct.txt', {
    'agree on nothing': agreeOn({}).agreement,
    'agree on a number for a date': agreeOn({ ...values, closing: '5' }).agreement,
    'agree on a misspelt name': agreeOn({ ...values, rat: '1' }).agreement,
    agree: contract.agreement,
    'call no function': contract.call('play', { by: 'buyer' }),
    'call too early': rule('buyer', '10'),
    'call as another party': contract.call('pay', { by: 'seller' }),
    'pay nothing': contract.call('pay', { by: 'buyer' }),
    'pay under a misspelt name': contract.call('pay', { by: 'buyer', values: { mony: '5' } }),
    'pay too little': pay(eur(2100n)),
    'pay in the wrong asset': pay(usd(2110n)),
    pay: pay(eur(2110n)),
    'the first overload': rule('seller', '15'),
    'no overload': rule('buyer', '5'),
    'the second overload': rule('buyer', '-1'),
    'no number': rule('buyer', 'ten'),
    'else if': judge('wait'),
    else: judge('other'),
    'time and text': contract.call('clock', { by: 'witness' }),
    'compare a number with text': init('7'),
    'open values': init('007'),
    'a long text': init('007', 'x'.repeat(200)),
    'an event with a choice': contract.fire('judge_event_1'),
    'an event that sets a field': contract.fire('judge_event_2'),
    'an event that pays': contract.fire('pay_event_1', Date.UTC(2027, 1, 28)),
    'an event that fails': contract.fire('pay_event_2'),
    'from another state': rule('seller', '10'),
    'move nothing': judge('seller'),
    close: contract.call('close', { by: 'seller' }),
    'the last event': contract.fire('close_event_1'),
  });
});

test('code written by hand costs and gives what it did at the release', () => {
  const values = { days: '7', due: '1830000000', payee: 'lender', fee: '0.255' };
  const contract = new TestInstance(read('by-hand.sb'), { values });
  const pay = (units) => contract.call('pay', { by: 'borrower', values: { note: '!' }, payments: { y: usd(units) } });
  const split = (part) => contract.call('split', { by: 'lender', values: { part } });
  assertTranscript('by-hand.txt', {
    agree: contract.agreement,
    raise: pay(1n),
    pay: pay(1250n),
    'withdraw, rounded down': split('2.509'),
    'withdraw too much': split('11'),
    'withdraw less than nothing': split('-0.001'),
    'withdraw text': split('01'),
    refund: contract.fire('refund'),
  });
});

test('the limits are those of the release', () => {
  assert.equal(
    SVM_LIMITS,
    {
      bytecodeLength: 4_000_000,
      bytecodeLines: 250_000,
      nameLength: 256,
      parties: 16,
      globals: 10_000,
      parameters: 10_000,
      textLength: 16_384,
      stackDepth: 1_024,
      steps: 500_000,
      effects: 10_000,
      effectsLength: 1_000_000,
      fieldsLength: 262_144,
      scriptLength: 1_024,
    },
    NEW_PROTOCOL,
  );
});

test.run();
