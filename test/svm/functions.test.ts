import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { zoneRule } from '../../src/calendar/zone-rule.js';
import { refusalOf } from '../../src/protocol/errors.js';
import { formatDecimal, parseDecimal } from '../../src/protocol/values/decimal.js';
import { parseDuration } from '../../src/protocol/values/duration.js';
import { formatInstant, parseInstant } from '../../src/protocol/values/time.js';
import { Meter } from '../../src/svm/meter.js';
import { applyFunction } from '../../src/svm/values/functions.js';
import { canonicalText, durationOperand, instantOperand, isInstant } from '../../src/svm/values/operand.js';

const italy = { ...zoneRule('Europe/Rome'), holidays: ['2027-03-29', '2027-05-31', '2027-12-24'] };

function operandOf(text: string, calendar) {
  if (text.startsWith('"')) return text.slice(1, -1);
  if (/^\d{4}-/.test(text)) return instantOperand(parseInstant(text, calendar));
  return /[a-z]$/i.test(text) ? durationOperand(parseDuration(text)) : parseDecimal(text);
}

/** The result's text, or the error's code. */
function evaluate(call: string, calendar?, meter = new Meter()) {
  const [, name, inside] = /^(\w+)\((.*)\)$/.exec(call);
  const operands = inside.split(', ').map((text) => operandOf(text, calendar));
  let result;
  const error = refusalOf(() => (result = applyFunction(name, operands, { calendar, meter })));
  return error?.code ?? (isInstant(result) ? formatInstant(result.ms, calendar) : canonicalText(result));
}

function holds(title: string, cases: Record<string, string>, calendar?) {
  test(title, () => {
    for (const [call, result] of Object.entries(cases)) assert.is(evaluate(call, calendar), result, call);
  });
}

holds('min, max and abs take numbers, instants or durations of one type', {
  'min(3, -1.5, 2)': '-1.5',
  'max(3, -1.5, 7)': '7',
  'min(2027-03-01, 2027-02-01)': '2027-02-01T00:00:00Z',
  'max(1M, 20D, 1Y)': '1Y',
  'min(1M, 31D)': '1M',
  'min(31D, 1M)': '1M',
  'max(1M, 28D)': '1M',
  'max(28D, 1M)': '1M',
  'min(1M, 30D)': 'INEXACT_DURATION',
  'min(1, 1D)': 'TYPE_MISMATCH',
  'min(1)': 'TYPE_MISMATCH',
  'abs(-2.5)': '2.5',
  'abs(-1h30m)': '1h30m',
  'abs(2027-03-01)': 'TYPE_MISMATCH',
});

holds('round takes a half away from zero; floor and ceil go down and up', {
  'round(2.5)': '3',
  'round(-2.5)': '-3',
  'round(2.499999999999999999)': '2',
  'round(1.005, 2)': '1.01',
  'round(1250, -2)': '1300',
  'round(0.000000000000000001, 18)': '0.000000000000000001',
  'floor(-1.001, 2)': '-1.01',
  'floor(1.999)': '1',
  'ceil(-1.999)': '-1',
  'ceil(1.001, 2)': '1.01',
  'ceil(7)': '7',
  'round(1, 0.5)': 'OUT_OF_DOMAIN',
  'round(1, 19)': 'OUT_OF_DOMAIN',
  [`ceil(${'9'.repeat(38)}.5)`]: 'OVERFLOW',
});

holds('a power that has 18 places or fewer is exact', {
  'pow(1.05, 2)': '1.1025',
  'pow(4, 0.5)': '2',
  'pow(1.21, -0.5)': '0.90909090909090909',
  'pow(2, 0.5)': '1.414213562373095048',
  'pow(10, 37)': `1${'0'.repeat(37)}`,
  'pow(10, -18)': '0.000000000000000001',
  'pow(10, -19)': '0',
  'pow(-2, 3)': '-8',
  'pow(-2, -2)': '0.25',
  'pow(0, 0)': '1',
  'pow(0, 2)': '0',
  [`pow(1, ${'9'.repeat(38)})`]: '1',
  [`pow(0.5, ${'9'.repeat(38)})`]: '0',
  [`pow(2, ${'9'.repeat(38)})`]: 'OVERFLOW',
  'pow(10, 38)': 'OVERFLOW',
  'pow(0, -1)': 'DIVISION_BY_ZERO',
  'pow(-8, 0.5)': 'OUT_OF_DOMAIN',
});

test('pow gives every digit that decimal.js does at twice the precision, over the whole range', () => {
  const Exact = Decimal.clone({ precision: 120 });
  const sized = fc.integer({ min: 1, max: 56 }).chain((digits) => fc.bigInt(1n, 10n ** BigInt(digits) - 1n));
  const nearOne = fc.bigInt(-1000n, 1000n).map((apart) => 10n ** 18n + (apart || 1n));
  fc.assert(
    fc.property(fc.oneof(sized, nearOne), fc.integer({ min: -4500, max: 8700 }), (units, hundredths) => {
      const base = new Exact(formatDecimal(units));
      fc.pre(!base.eq(1));
      const exponent = new Exact(hundredths).div(100).div(base.ln()).toFixed(18);
      const expected = base.pow(exponent).toDecimalPlaces(18, Decimal.ROUND_DOWN).toFixed();
      assert.is(evaluate(`pow(${base.toFixed()}, ${exponent})`), expected);
    }),
    { numRuns: 200, seed: 18 },
  );
});

holds('year_fraction follows its convention, and is cut as a quotient is', {
  'year_fraction(2027-01-01, 2027-04-01, "A/360")': '0.25',
  'year_fraction(2028-01-01, 2029-01-01, "A/365")': '1.00273972602739726',
  'year_fraction(2027-01-31, 2027-02-28, "30E/360")': '0.077777777777777777',
  'year_fraction(2027-02-28, 2027-03-31, "30E/360")': '0.088888888888888888',
  // 61/365 + 121/366
  'year_fraction(2003-11-01, 2004-05-01, "A/A")': '0.49772438056740774',
  'year_fraction(2031-01-01, 2027-01-01, "A/A")': '-4',
  'year_fraction(2027-01-01, 2028-01-01, "30/360")': 'OUT_OF_DOMAIN',
});

holds(
  "dates are those of the agreement's zone",
  {
    'days(2027-03-01T23:59, 2027-04-01T00:00)': '31',
    'days(2027-03-02T00:30, 2027-03-01T23:30)': '-1',
    'year(2027-12-31T23:30Z)': '2028',
    'weekday(2027-03-01)': '1',
    'weekday(1969-12-28)': '7',
    'start_of(2027-05-17T10:00, "quarter")': '2027-04-01T00:00:00+02:00',
    'start_of(2027-05-17T10:00, "year")': '2027-01-01T00:00:00+01:00',
    'end_of(2027-03-28T00:00, "day")': '2027-03-28T23:59:59.999+02:00',
    'end_of(2028-02-01, "month")': '2028-02-29T23:59:59.999+01:00',
    'end_of(2027-10-01, "quarter")': '2027-12-31T23:59:59.999+01:00',
    'end_of(2027-10-01, "week")': 'OUT_OF_DOMAIN',
  },
  italy,
);

holds(
  'business days leave out weekends and holidays, and keep the time of day',
  {
    'business_day(2027-03-26T09:00, "following")': '2027-03-26T09:00:00+01:00',
    'business_day(2027-03-27T09:00, "following")': '2027-03-30T09:00:00+02:00',
    'business_day(2027-03-29T09:00, "preceding")': '2027-03-26T09:00:00+01:00',
    'business_day(2027-05-29, "modified following")': '2027-05-28T00:00:00+02:00',
    'business_day(2027-05-01, "modified preceding")': '2027-05-03T00:00:00+02:00',
    'business_day(2027-05-08, "modified preceding")': '2027-05-07T00:00:00+02:00',
    'add_business_days(2027-12-22, 2)': '2027-12-27T00:00:00+01:00',
    'add_business_days(2027-12-26, -1)': '2027-12-23T00:00:00+01:00',
    'add_business_days(2027-12-26, 0)': '2027-12-26T00:00:00+01:00',
    'add_business_days(2027-12-26, 1.5)': 'OUT_OF_DOMAIN',
    'add_business_days(2027-12-26, 10001)': 'OUT_OF_DOMAIN',
    'add_business_days(9999-12-26, 10)': 'OVERFLOW',
  },
  italy,
);

holds('sha256 is of the text in UTF-8', {
  'sha256("abc")': 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
  'sha256("é")': '4a99557e4033c3539de2eb65472017cad5f9557f7a0625a09f1c3f6e2ba69c4c',
});

test('work that grows with the operands is charged', () => {
  const stepsOf = (call: string, calendar?) => {
    const meter = new Meter();
    evaluate(call, calendar, meter);
    return meter.steps;
  };
  const more = (small, large, calendar?) => stepsOf(large, calendar) - stepsOf(small, calendar);
  assert.is(more('sha256("")', `sha256("${'x'.repeat(4000)}")`), 1000);
  assert.is(more('add_business_days(2027-01-04, 0)', 'add_business_days(2027-01-04, 500)'), 1400);
  assert.ok(more('add_business_days(2027-01-04, 0)', 'add_business_days(2027-01-04, 500)', italy) > 6000);
});

test.run();
