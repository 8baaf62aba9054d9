// The cases are from actusfrf/actus-tests, by the ACTUS Financial Research Foundation, under CC BY-SA 4.0. They are
// read in place, and are no part of this project.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openCorpus } from '../support/corpus.js';
import { cashFlows, expectedFlows } from './actus/translate.js';

const cases = openCorpus("ACTUS's cash flows", 'STIPULA_CASES');

if (cases) {
  const all = Object.entries(JSON.parse(readFileSync(cases('agreements/actus.json'), 'utf8')));
  test('there are ACTUS cases', () => assert.ok(all.length > 0));
  for (const [name, each] of all) {
    test(`${name} pays interest and principal to the cent, on the right days`, () =>
      assert.equal(cashFlows(each), expectedFlows(each)));
  }
}

// These terms are made up, and their figures are model-labelled.
const TERMS = {
  contractType: 'LAM',
  contractRole: 'RPA',
  statusDate: '2027-01-01T00:00:00',
  initialExchangeDate: '2027-01-15T00:00:00',
  notionalPrincipal: '1200',
  nominalInterestRate: '0.12',
  dayCountConvention: '30E360',
  cycleOfInterestPayment: 'P1ML1',
  cycleOfPrincipalRedemption: 'P1ML1',
  nextPrincipalRedemptionPayment: '500',
};
const lines = (terms, dataObserved = {}) =>
  cashFlows({ terms, dataObserved }).map(({ day, type, cents }) => `${day} ${type} ${cents}`);

test('a loan in equal parts finds its maturity, and follows a new rate', () => {
  const reset = {
    cycleAnchorDateOfRateReset: '2027-03-15T00:00:00',
    marketObjectCodeOfRateReset: 'R',
    rateSpread: '0.01',
  };
  assert.equal(lines({ ...TERMS, ...reset }, { R: { data: [{ timestamp: '2027-03-15T00:00:00', value: '0.05' }] } }), [
    '2027-01-15 IED -120000',
    '2027-02-15 IP 1200',
    '2027-02-15 PR 50000',
    '2027-03-15 IP 700',
    '2027-03-15 PR 50000',
    '2027-04-15 IP 100',
    '2027-04-15 MD 20000',
  ]);
});

test('a term that is not translated is refused, not left out', () => {
  assert.throws(() => lines({ ...TERMS, scalingEffect: 'INO' }), /not translated: scalingEffect/);
});

test.run();
