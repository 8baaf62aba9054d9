import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pickPayments } from '../../src/client/payments.js';

const id = (index: number) => index.toString(16).padStart(64, '0');

/** Seal 0 holds 500, and is to be avoided. Seals 1 to 300 hold 1 each. */
function pick(amount: number) {
  const seals = Array.from({ length: 301 }, (_, at) => ({ id: id(at), asset: 'X', amount: at === 0 ? '500' : '1' }));
  const account = { address: 'owner', balances: { X: '800' }, seals, seal_count: seals.length };
  const wanted = { name: 'money', amount: `${amount}`, units: BigInt(amount), kind: { symbol: 'X', decimals: 0 } };
  return pickPayments(account, [wanted], () => true, [id(0)]).money.seals;
}

test('a seal to avoid is picked only where the rest do not cover the payment', () => {
  assert.equal([pick(200).length, pick(200).includes(id(0))], [200, false]);
  assert.equal(pick(301), [id(0)]);
});

test('the merge before a payment spares that seal, unless the payment needs it', () => {
  assert.throws(
    () => pick(300),
    ({ code, spared }) => code === 'TOO_MANY_SEALS' && spared[0] === id(0),
  );
  assert.throws(
    () => pick(800),
    ({ code, spared }) => code === 'TOO_MANY_SEALS' && spared.length === 0,
  );
});

test.run();
