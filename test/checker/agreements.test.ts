// Ordinary agreements, written plainly. Each is clean, and with one slip put in it is not.
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checked } from './support/checked.js';

const CONTRACTS = new URL('contracts/', import.meta.url);
const sourceOf = (name) => readFileSync(new URL(name, CONTRACTS), 'utf8');

for (const name of readdirSync(CONTRACTS)) {
  test(`${name} is decided, and has no warning`, () => {
    const { diagnostics, text } = checked(sourceOf(name));
    assert.equal(diagnostics, [], text);
  });
}

const SLIPS: [name: string, slip: string, right: string | RegExp, wrong: string, codes: string[]][] = [
  ['lease', 'a deadline without its name', /eviction: |cancel eviction/g, '', ['STALE_DEADLINE']],
  ['lease-of-three-years', 'a message for a move', '{ deposit -o Tenant }', '{ deposit -> Tenant }', ['LOCKED_ASSET']],
  ['lease-of-three-years', 'no end to the inspection', /start \+ 3Y \+ 30D.*/, '', ['STALLED_ASSET']],
  [
    'loan',
    'collateral that is not given back',
    'money -o Lender  collateral -o Borrower',
    'money -o Lender',
    ['LOCKED_ASSET'],
  ],
  [
    'loan',
    'interest that is not rounded',
    /round\((sum \* r \* .*), 2\)/,
    '$1',
    ['UNPAYABLE_AMOUNT', 'UNPAYABLE_AMOUNT'],
  ],
  ['bond', 'a reserve without the coupons', ' + coupons * coupon(face, rate)', '', ['LOCKED_ASSET']],
  [
    'lease-with-arbiter',
    'a payment that leads back into the lease',
    '@Living Tenant: pay',
    '@Living, @Leaving Tenant: pay',
    ['LOCKED_ASSET'],
  ],
  ['late-delivery', 'a cap above the price', ' && cap <= 1', '', ['LOCKED_ASSET']],
  ['auction', 'a lot that the winner does not get', 'lot -o B', '', ['LOCKED_ASSET']],
  [
    'subscription',
    'a pause that keeps the credit',
    'cancel billing  credit -o Customer',
    'cancel billing',
    ['LOCKED_ASSET'],
  ],
];

for (const [name, slip, right, wrong, codes] of SLIPS) {
  test(`in the ${name}, ${slip} is found`, () => {
    const { diagnostics, text } = checked(sourceOf(`${name}.stipula`).replace(right, wrong));
    assert.equal(
      diagnostics.map(({ code }) => code),
      codes,
      text,
    );
  });
}

test.run();
