import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readInstance } from '../../src/ledger/records.js';
import { Sandbox } from '../../src/ledger/sandbox.js';
import { DEVELOPMENT_ADDRESSES } from '../../src/protocol/keys/development-keys.js';
import { encodeEntry, extendHistory } from '../../src/protocol/blocks/entries.js';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';
import { codeFrom } from '../support/local-chain.js';
import { failedWith } from '../support/refusals.js';

const { alice, bob } = DEVELOPMENT_ADDRESSES;
const HOUR_MS = 3_600_000;
const NO_ID = '0'.repeat(64);

function deployed(clauses, { assets = 'pot', limits = {}, protocol_version = 2 } = {}) {
  const sandbox = new Sandbox(0, { protocol_version, limits: { ...DEFAULT_CHAIN_LIMITS, ...limits } });
  const code = codeFrom(`stipula T { assets ${assets} fields note agreement (A, B) {} => @S0 ${clauses} }`);
  const { contract_id } = sandbox.submit({ deploy: { deployer: alice, code } });
  const agree = (members?) =>
    sandbox.submit({ agreement: { contract_id, parties: { A: alice, B: bob }, assets: { '*': 'EUR' }, ...members } });
  return { sandbox, code, contract_id, agree };
}

function running(clauses, options?) {
  const { sandbox, agree } = deployed(clauses, options);
  const id = agree().instance_id;
  return {
    sandbox,
    id,
    call: (name, members?) =>
      sandbox.submit({ call: { contract_instance_id: id, function: name, caller: alice, ...members } }),
    euros: (amount) => ({ payments: sandbox.payments(alice, { x: { symbol: 'EUR', amount } }) }),
    balances: () => [alice, bob].map((owner) => sandbox.balance(owner, 'EUR')),
    record: () => readInstance(sandbox.state, id),
    firings: () =>
      sandbox.entries.filter(({ type }) => type === 'obligation').map(({ status, state }) => `${status} ${state}`),
  };
}

test('deploying again gives the same contract, and bytecode that does not verify gives none', () => {
  const { sandbox, code, contract_id } = deployed('');
  assert.is(sandbox.submit({ deploy: { deployer: bob, code } }).contract_id, contract_id);
  failedWith(sandbox.submit({ deploy: { deployer: bob, code: { ...code, bytecode: 'PUSH' } } }), 'INVALID_BYTECODE');
  assert.is(sandbox.state.keys('co').length, 2);
});

test('an agreement names every role and one asset for every group', () => {
  const { agree } = deployed('@S0 A: f()[x] { x -o pot } => @S0', { assets: 'pot, fee:USD' });
  failedWith(agree({ contract_id: NO_ID }), 'UNKNOWN_CONTRACT');
  failedWith(agree({ parties: { A: alice } }), 'WRONG_PARTIES', 'names no B');
  failedWith(agree({ parties: { A: alice, B: bob, constructor: bob } }), 'WRONG_PARTIES', 'no party "constructor"');
  failedWith(agree({ assets: {} }), 'INVALID_ASSETS', 'pot=EUR');
  failedWith(agree({ assets: { pott: 'EUR' } }), 'INVALID_ASSETS', 'Did you mean pot');
  failedWith(agree({ assets: { pot: 'EUR', 'f.x': 'USD' } }), 'INVALID_ASSETS', 'both EUR and USD');
  failedWith(agree({ assets: { pot: 'EUR', fee: 'EUR' } }), 'INVALID_ASSETS', 'the contract fixes');
  failedWith(agree({ assets: { pot: 'GBP' } }), 'UNKNOWN_ASSET');
  const receipt = agree({ assets: { 'f.x': 'EUR' } });
  assert.equal([receipt.instance_id, receipt.state], [receipt.request_id, 'S0']);
});

test('change and what is left in a parameter come back as one seal', () => {
  const { call, euros, balances, record } = running('@S0 A: f()[x] { 3 -o x, pot  1 -o x, B  1 -o x, B } => @S0');
  const made = call('f', euros('10')).effects.filter(({ type }) => type === 'seal' || type === 'payment');
  assert.equal(
    made.map(({ owner, amount }) => [owner, amount]),
    [
      [bob, '1.00'],
      [bob, '1.00'],
      [alice, '995.00'],
    ],
  );
  assert.equal([balances(), record().holding_units], [['995.00', '1002.00'], { pot: '300' }]);
});

test('a call that fails changes no contract or seal', () => {
  const { sandbox, call, euros, record } = running(
    '@S0 A: f()[x] (x > 1) { "n" -> note  x -o pot  5 -o pot, B } => @S1',
  );
  const snapshot = () => [record(), sandbox.state.keys('seal/')];
  const before = snapshot();
  const { seals } = euros('1').payments.x;
  const attempts = [
    [euros('1'), 'GUARD_FAILED'],
    [{ ...euros('9'), caller: bob }, 'SEAL_UNAVAILABLE'],
    [{ ...euros('9'), step: 7 }, 'STALE_STEP'],
    [{ ...euros('9'), contract_instance_id: NO_ID }, 'UNKNOWN_INSTANCE'],
    [{ payments: { x: { amount: '1000.01', seals } } }, 'INSUFFICIENT_FUNDS'],
    [{ payments: { x: { amount: '9', seals: [] } } }, 'INSUFFICIENT_FUNDS'],
    [{ payments: { x: { amount: '9.001', seals } } }, 'INVALID_AMOUNT'],
  ];
  for (const [members, code] of attempts) failedWith(call('f', members), code);
  for (const members of [euros('4'), { payments: sandbox.payments(alice, { x: { symbol: 'USD', amount: '9' } }) }]) {
    assert.is(call('f', members).status, 'failed');
  }
  assert.equal(snapshot(), before);
});

test('one seal cannot pay two parameters', () => {
  const { call, euros, balances } = running('@S0 A: f()[x, y] { x -o B  y -o B } => @S0');
  const { x } = euros('1').payments;
  failedWith(call('f', { payments: { x, y: x } }), 'SEAL_UNAVAILABLE', 'twice');
  assert.equal(balances(), ['1000.00', '1000.00']);
});

test("a second parameter is paid from the first one's change, and never beyond it", () => {
  const { sandbox, call, balances } = running('@S0 A: f()[x, y] { x -o B  1 -o y, B } => @S0');
  const [x, y] = ['600', '400'].map((amount) => ({ symbol: 'EUR', amount }));
  const payments = sandbox.payments(alice, { y, x });
  assert.equal(payments.x, { amount: '600.00', seals: [], change_of: 'y' });
  const withX = (change) => call('f', { payments: { ...payments, x: { ...payments.x, ...change } } });
  failedWith(withX({ amount: '600.01' }), 'INSUFFICIENT_FUNDS');
  for (const change_of of ['x', 'z']) failedWith(withX({ change_of }), 'INVALID_REQUEST', 'change of');
  assert.is(withX({}).status, 'applied');
  assert.equal(balances(), ['399.00', '1601.00']);
});

test('at one instant the first scheduled event whose state matches runs, again and again, and the rest are dropped', () => {
  const { sandbox, call, firings } = running(`@S0 A: f() {
    now + 1h >> @S2 {} => @S3  now + 1h >> @S1 {} => @S2  now + 1h >> @S1 {} => @Never  now + 2h >> @S3 {} => @S4
  } => @S1`);
  call('f');
  sandbox.advanceTo(3 * HOUR_MS);
  assert.equal(firings(), ['applied S2', 'applied S3', 'dropped S3', 'applied S4']);
  assert.equal(sandbox.state.keys('due/'), []);
});

test('an event due now or in the past is settled right after its function', () => {
  const { call, firings } = running('@S0 A: f() { now >> @S2 {} => @S3  "1969-01-01" >> @S1 {} => @S2 } => @S1');
  assert.is(call('f').state, 'S3');
  assert.equal(firings(), ['applied S2', 'applied S3']);
});

test('a failing event is rolled back and kept in the history, which its running hash covers', () => {
  const { sandbox, id, call, euros, balances, record } = running(
    '@S0 A: f()[x] { x -o pot  now + 1h >> @S1 { 1 -o pot, B  9 -o pot, B } => @S2 } => @S1',
  );
  call('f', euros('5'));
  sandbox.advanceTo(HOUR_MS);
  const history = sandbox.entries.filter(({ step }) => step);
  assert.equal(
    history.map(({ step, status }) => [step, status]),
    [
      [1, 'applied'],
      [2, 'applied'],
      [3, 'failed'],
    ],
  );
  assert.equal([record().state, record().holding_units, balances()], ['S1', { pot: '500' }, ['995.00', '1000.00']]);
  assert.is(history.map((entry) => encodeEntry(entry).hash).reduce(extendHistory, id), record().history_hash);
});

test('an instance has a bounded number of pending deadlines', () => {
  const { call } = running('@S0 A: f() { now + 1h >> @S0 {} => @S0 } => @S0', {
    limits: { deadlines_per_instance: 2 },
  });
  assert.equal([call('f').status, call('f').status], ['applied', 'applied']);
  failedWith(call('f'), 'TOO_MANY_DEADLINES');
});

test('at protocol 1, events that would hold a block up fail instead', () => {
  const { sandbox, call, firings } = running(
    `@S0 A: f(t) { t -> note  now + 1h >> @S0 { ${'note -> B '.repeat(50)} } => @S0 } => @S0`,
    { protocol_version: 1 },
  );
  for (let count = 0; count < 10; count++) call('f', { arguments: { t: 'x'.repeat(16_000) } });
  sandbox.advanceTo(HOUR_MS);
  assert.equal([firings()[0], firings().length, sandbox.entries.at(-1).error.code], ['applied S0', 10, 'WORK_LIMIT']);
});

test.run();
