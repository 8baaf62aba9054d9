import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  divideDecimals,
  formatAmount,
  formatDecimal,
  multiplyDecimals,
  parseAmount,
  parseDecimal,
} from '../../src/protocol/values/decimal.js';
import { throwsCode } from '../support/refusals.js';

const EUR = { symbol: 'EUR', decimals: 2 };
const RUNS = { seed: 1, numRuns: 1000 };
const digits = (most: number) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`), { size: 'max' });
const numeral = fc
  .tuple(fc.constantFrom('', '-'), digits(38), digits(18))
  .map(([sign, whole, fraction]) => `${sign}${whole}.${fraction}`);

// ICU reads a string as an exact decimal, and shares no code with ours.
const icu = new Intl.NumberFormat('en', {
  useGrouping: false,
  maximumFractionDigits: 18,
  roundingMode: 'trunc',
  signDisplay: 'negative',
});

/** Multiplication as on paper, digit by digit, keeping every place. */
function longMultiply(a: string, b: string) {
  const [x, y] = [a, b].map((text) => Array.from(text.replace(/\D/g, ''), Number).reverse());
  const columns = Array.from({ length: x.length + y.length + 1 }, () => 0);
  x.forEach((left, i) => y.forEach((right, j) => (columns[i + j] += left * right)));
  for (let i = 0; i + 1 < columns.length; i++) {
    columns[i + 1] += Math.floor(columns[i] / 10);
    columns[i] %= 10;
  }
  const places = a.split('.')[1].length + b.split('.')[1].length;
  const text = columns.reverse().join('');
  return `${a.startsWith('-') === b.startsWith('-') ? '' : '-'}${text.slice(0, -places)}.${text.slice(-places)}`;
}

test('a number is shown in the shortest exact form that ICU gives', () => {
  fc.assert(
    fc.property(numeral, (text) => assert.is(formatDecimal(parseDecimal(text)), icu.format(text))),
    RUNS,
  );
});

test('a product is that of long multiplication, cut toward zero', () => {
  fc.assert(
    fc.property(numeral, numeral, (a, b) =>
      assert.is(formatDecimal(multiplyDecimals(parseDecimal(a), parseDecimal(b))), icu.format(longMultiply(a, b))),
    ),
    RUNS,
  );
});

test('a quotient is cut toward zero', () => {
  const divide = (a, b) => formatDecimal(divideDecimals(parseDecimal(a), parseDecimal(b)));
  assert.is(divide('2', '3'), '0.666666666666666666');
  assert.is(divide('-2', '3'), '-0.666666666666666666');
  assert.is(divide('22', '-7'), '-3.142857142857142857');
  assert.is(divide('1', '0.000000000000000001'), '1000000000000000000');
  assert.is(divide('0.000000000000000001', '2'), '0');
});

test('0.1 and 0.2 make 0.3', () => {
  assert.is(formatDecimal(parseDecimal('.1') + parseDecimal('0.2')), '0.3');
});

test('what is not an exact number in range is refused with the cause', () => {
  for (const [text, cause] of [
    ['1,500', /ambiguous.*1500 or 1\.5\./],
    ['1,000', /ambiguous.*1000 or 1\./],
    ['12,5', /separator/],
    ['1 500', /separator/],
    ['1e3', /not a number/],
    ['0x10', /not a number/],
    ['', /not a number/],
    ['.', /not a number/],
    ['١٢', /not a number/],
    [`1${'0'.repeat(38)}`, /too large/],
    [`0.${'0'.repeat(18)}1`, /18 decimal places/],
    ['9'.repeat(1_000_000), /not a number/],
  ]) {
    throwsCode(() => parseDecimal(text), 'INVALID_NUMBER', cause);
  }
});

test('an amount is read as people type it', () => {
  for (const text of ['12.5', '12.50', '12.500', '12.5 EUR', '12.5EUR', 'EUR 12.5', ' 12.5\u00a0EUR ', '+012.5']) {
    assert.is(parseAmount(text, EUR), 1250n, text);
  }
  assert.is(parseAmount('3 f1ed3bd760ac', { symbol: 'f1ed3bd760ac', decimals: 0 }), 3n);
});

test('an amount that is too fine, negative, ambiguous or of another asset is refused', () => {
  throwsCode(() => parseAmount('12.505', EUR), 'INVALID_AMOUNT', /finer than EUR, which has 2 decimal places/);
  throwsCode(() => parseAmount('0.5', { symbol: 'BIKE', decimals: 0 }), 'INVALID_AMOUNT', /no decimal places/);
  throwsCode(() => parseAmount('-1', EUR), 'INVALID_AMOUNT', /negative/);
  throwsCode(() => parseAmount('1,500 EUR', EUR), 'INVALID_AMOUNT', /ambiguous/);
  throwsCode(() => parseAmount('5 USD', EUR), 'INVALID_AMOUNT', /not an amount of EUR/);
});

test('an amount is shown with all its decimals, and reads back', () => {
  assert.equal([formatAmount(98800n, 2), formatAmount(5n, 3), formatAmount(7n, 0)], ['988.00', '0.005', '7']);
  fc.assert(
    fc.property(fc.bigInt(0n, 10n ** 38n - 1n), fc.integer({ min: 0, max: 18 }), (units, decimals) =>
      assert.is(parseAmount(formatAmount(units, decimals), { symbol: 'X', decimals }), units),
    ),
    RUNS,
  );
});

test.run();
