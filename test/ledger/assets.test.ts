import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readAsset, sealsOf } from '../../src/ledger/records.js';
import { Sandbox } from '../../src/ledger/sandbox.js';
import { DEVELOPMENT_ADDRESSES } from '../../src/protocol/keys/development-keys.js';
import { failedWith } from '../support/refusals.js';

const { alice, bob } = DEVELOPMENT_ADDRESSES;
const issue = (sandbox, members) =>
  sandbox.submit({ issue: { issuer: alice, symbol: 'GOLD', decimals: 3, supply: '1.5', ...members } });
const mint = (sandbox, members) => sandbox.submit({ mint: { issuer: alice, symbol: 'GOLD', amount: '2', ...members } });

test('an issue gives the whole supply to the issuer, under a symbol that nothing resembles', () => {
  const sandbox = new Sandbox(0);
  issue(sandbox, {});
  assert.is(sandbox.balance(alice, 'GOLD'), '1.500');
  failedWith(issue(sandbox, { issuer: bob }), 'SYMBOL_TAKEN');
  failedWith(issue(sandbox, { symbol: 'eur' }), 'SYMBOL_TAKEN', 'EUR exists');
  for (const supply of ['0', '-1', '0.0001', '1,500'])
    failedWith(issue(sandbox, { symbol: 'X', supply }), 'INVALID_AMOUNT');
});

test('only the issuer of a mintable asset raises its supply, and never to 10^38', () => {
  const sandbox = new Sandbox(0);
  issue(sandbox, { symbol: 'FIXED' });
  issue(sandbox, { mintable: true });
  failedWith(mint(sandbox, { symbol: 'FIXED' }), 'NOT_MINTABLE');
  failedWith(sandbox.submit({ faucet: { account: bob, symbol: 'FIXED', amount: '1' } }), 'NOT_MINTABLE');
  failedWith(mint(sandbox, { issuer: bob }), 'NOT_THE_ISSUER');
  failedWith(mint(sandbox, { symbol: 'gold' }), 'UNKNOWN_ASSET', 'Did you mean GOLD?');
  failedWith(mint(sandbox, { amount: '9'.repeat(38) }), 'SUPPLY_TOO_LARGE');
  mint(sandbox, {});
  assert.equal([sandbox.balance(alice, 'GOLD'), readAsset(sandbox.state, 'GOLD').supply_units], ['3.500', '3500']);
});

test("a merge makes one seal of an owner's seals of one asset", () => {
  const sandbox = new Sandbox(0);
  sandbox.submit({ faucet: { account: alice, symbol: 'EUR', amount: '0.25' } });
  const ids = (symbol) =>
    sealsOf(sandbox.state, alice)
      .filter(({ asset }) => asset === symbol)
      .map(({ id }) => id);
  const merge = (seals, owner = alice) => sandbox.submit({ merge: { owner, seals } });
  const euros = ids('EUR');
  failedWith(merge([...euros, ...ids('USD')]), 'MIXED_SEALS');
  failedWith(merge([euros[0], euros[0]]), 'SEAL_UNAVAILABLE', 'twice');
  failedWith(merge(euros, bob), 'SEAL_UNAVAILABLE');
  merge(euros);
  assert.equal([ids('EUR').length, sandbox.balance(alice, 'EUR')], [1, '1000.25']);
});

test.run();
