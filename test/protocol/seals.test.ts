import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pickSeals } from '../../src/protocol/requests/seals.js';
import { throwsCode } from '../support/refusals.js';

const EUR = { symbol: 'EUR', decimals: 2 };
const sealsOf = (amounts) => amounts.map((units, index) => ({ id: String(index), asset: 'EUR', units: BigInt(units) }));
const pick = (amounts, units) =>
  pickSeals([...sealsOf(amounts), { id: 'x', asset: 'USD', units: 10n ** 9n }], EUR, BigInt(units)).map((seal) =>
    Number(seal.units),
  );

test('the smallest seal that covers an amount is picked, or else the fewest', () => {
  assert.equal(pick([500, 100, 300], 250), [300]);
  assert.equal(pick([500, 100, 300], 800), [500, 300]);
  assert.equal(pick([500], 0), []);
});

test('an amount that cannot be paid says why', () => {
  throwsCode(() => pick([500, 100], 601), 'INSUFFICIENT_FUNDS', 'is 6.01 EUR, but the balance is 6.00 EUR');
  throwsCode(() => pick(Array(300).fill(1), 257), 'TOO_MANY_SEALS', 'Merge');
});

test.run();
