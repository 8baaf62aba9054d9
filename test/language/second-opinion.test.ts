import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare } from './support/compare.js';

const CONTRACTS = Number(process.env.STIPULA_CONTRACTS ?? 150);
const IN_UTC = { start: '2027-01-31T00:00:00Z', zone: undefined, holidays: [] };

test('compiler, machine and ledger agree with a direct reading of the rules, and conserve every asset', () => {
  const reached = new Map();
  for (let seed = 1; seed <= CONTRACTS; seed++)
    compare(seed, IN_UTC, (what) => reached.set(what, (reached.get(what) ?? 0) + 1));
  const often = [
    'accepted',
    'move',
    'payment',
    'set',
    'message',
    'event applied',
    'event dropped',
    'NOT_ALLOWED',
    'GUARD_FAILED',
  ];
  const sometimes = [
    'event failed',
    'INSUFFICIENT_HOLDING',
    'NEGATIVE_AMOUNT',
    'DIVISION_BY_ZERO',
    'NO_VALUE',
    'TYPE_MISMATCH',
    'OVERFLOW',
    'INVALID_SERIES',
    'cancelled',
    'replaced',
    'event condition',
    'later occurrence applied',
    'later occurrence dropped',
    'later occurrence failed',
  ];
  for (const what of often) assert.ok(reached.get(what) >= CONTRACTS, `${what} was reached ${reached.get(what)} times`);
  for (const what of sometimes) assert.ok(reached.get(what) >= 1, `${what} was never reached`);
});

test.run();
