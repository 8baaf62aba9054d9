import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readInstance, sealsOf } from '../../src/ledger/records.js';
import { Sandbox } from '../../src/ledger/sandbox.js';
import { formatAmount } from '../../src/protocol/values/decimal.js';
import { DEVELOPMENT_ADDRESSES } from '../../src/protocol/keys/development-keys.js';
import { loadProgram } from '../../src/svm/load/loader.js';
import { openCorpus } from '../support/corpus.js';
import { generatedBytecode, generatedCalls, mutatedBytecode } from '../svm/generated-bytecode.js';
import { contract, NOW, takes } from '../svm/test-instance.js';

const { alice, bob } = DEVELOPMENT_ADDRESSES;
const PARTIES = { A: alice, B: bob };

function deploy(ledger: Sandbox, bytecode: string) {
  return ledger.submit({
    deploy: { deployer: alice, code: { bytecode, source: null, time_unit: 's', interface: null } },
  });
}

function applied(receipt) {
  assert.is(receipt.status, 'applied', receipt.error?.message);
  return receipt;
}

function agree(ledger: Sandbox, bytecode: string, agreement = {}) {
  const { contract_id } = applied(deploy(ledger, bytecode));
  const receipt = ledger.submit({ agreement: { contract_id, parties: PARTIES, assets: { '*': 'EUR' }, ...agreement } });
  const call = (name: string, caller: string, rest = {}) =>
    ledger.submit({ call: { contract_instance_id: receipt.instance_id, function: name, caller, ...rest } });
  return { receipt, call };
}

const corpus = openCorpus("stipula-node's contract on the ledger");
for (const ending of corpus ? ['a call', 'its deadline'] : []) {
  test(`contract1.sb deploys, and pays the lender by ${ending}`, () => {
    const symbol = 'f1ed3bd760ac';
    const ledger = new Sandbox(NOW);
    applied(ledger.submit({ issue: { issuer: bob, symbol, decimals: 2, supply: '100' } }));
    const { receipt, call } = agree(ledger, readFileSync(corpus('bytecode/contract1.sb'), 'utf8'), {
      parties: { Lender: alice, Borrower: bob },
      arguments: { cost: '12.00', rent_time: '100' },
      assets: {},
    });
    const accept = (amount: string) =>
      call('accept', bob, { payments: ledger.payments(bob, { y: { symbol, amount } }) });
    const balances = () => [ledger.balance(alice, symbol), ledger.balance(bob, symbol)];
    applied(call('offer', alice, { arguments: { z: '4711' } }));
    assert.match(accept('11').error.message, 'AMOUNT_NOT_EQUAL');
    assert.equal(balances(), ['0.00', '100.00']);
    applied(accept('12'));
    ledger.advanceTo(NOW + 99_999);
    assert.equal(balances(), ['0.00', '88.00']);
    if (ending === 'a call') applied(call('end', bob));
    ledger.advanceTo(NOW + 100_000);
    assert.equal(balances(), ['12.00', '88.00']);
    assert.is(readInstance(ledger.state, receipt.instance_id).state, 'End');
  });
}

test('one seal cannot pay two parameters', () => {
  const ledger = new Sandbox(NOW);
  const args = `args:;${takes('asset', 'h')};${takes('asset', 'k')}`;
  const { call } = agree(ledger, contract('', `fn S A f S asset,asset;${args};start:;HALT`));
  const payment = ledger.payments(alice, { h: { symbol: 'EUR', amount: '1' } }).h;
  assert.is(call('f', alice, { payments: { h: payment, k: payment } }).error.code, 'SEAL_UNAVAILABLE');
  assert.is(ledger.balance(alice, 'EUR'), '1000.00');
});

for (const name of ['constructor', 'toJSON']) {
  test(`an asset or a field named ${name} keeps its value`, () => {
    const put = `fn S A put S asset;args:;${takes('asset', 'h')};start:;ALOAD h`;
    const get = `fn S B get S;start:;GLOAD ${name}`;
    for (const bytecode of [
      contract(`GINST asset ${name}`, `${put};GLOAD ${name};MOVE;HALT`, `${get};GLOAD B;MOVE;HALT`),
      contract(
        `GINST asset w;GINST real ${name}`,
        `${put};DUP;GSTORE ${name};GLOAD w;MOVE;HALT`,
        `${get};GLOAD w;GLOAD B;MOVEPART;HALT`,
      ),
    ]) {
      const ledger = new Sandbox(NOW);
      const { call } = agree(ledger, bytecode);
      applied(call('put', alice, { payments: ledger.payments(alice, { h: { symbol: 'EUR', amount: '5' } }) }));
      applied(call('get', bob));
      assert.is(ledger.balance(bob, 'EUR'), '1005.00');
    }
  });
}

test('an asset named __proto__, whose holding no record could keep, is not deployed', () => {
  assert.is(deploy(new Sandbox(NOW), contract('GINST asset __proto__')).error.code, 'INVALID_BYTECODE');
});

/** The units of the asset in the parties' seals and in the instance. */
function unitsInPlay(ledger: Sandbox, instanceId: string, { assets }, symbol: string) {
  const { kinds, holding_units } = readInstance(ledger.state, instanceId);
  const held = new Map(Object.entries(holding_units));
  const inInstance = assets
    .filter(({ group }) => kinds[group].symbol === symbol)
    .map(({ name }) => held.get(name) ?? 0);
  const seals = [alice, bob].flatMap((owner) => sealsOf(ledger.state, owner)).filter(({ asset }) => asset === symbol);
  return [...inInstance, ...seals.map(({ units }) => units)].reduce((sum, units) => sum + BigInt(units), 0n);
}

/** Gives the ledger's entries, after checking the supply at every step. */
function play(bytecode: string, calls) {
  const ledger = new Sandbox(NOW);
  if (deploy(ledger, bytecode).status === 'failed') return ledger.entries;
  const { receipt, call } = agree(ledger, bytecode);
  const program = loadProgram(bytecode);
  for (const { name, role, x, h, k } of receipt.status === 'applied' ? calls : []) {
    const { kinds } = readInstance(ledger.state, receipt.instance_id);
    const [caller, payments] = [PARTIES[role], {}];
    const taken: string[] = [];
    for (const parameter of program.functionsByName.get(name)?.[0].assetParameters ?? []) {
      const { symbol } = kinds[parameter.group];
      // Each payment gets a seal of its own, since the ledger lets none pay two.
      const free = sealsOf(ledger.state, caller).filter(({ id, asset }) => asset === symbol && !taken.includes(id));
      const [wanted, available] = [parameter.name === 'h' ? h : k, free[0]?.units ?? 0n];
      const seals = free.slice(0, 1).map(({ id }) => id);
      payments[parameter.name] = { amount: formatAmount(wanted < available ? wanted : available, 2), seals };
      taken.push(...seals);
    }
    call(name, caller, { arguments: { x }, payments });
    ledger.advanceTo(ledger.timeMs + 600);
    for (const symbol of ['EUR', 'USD']) assert.is(unitsInPlay(ledger, receipt.instance_id, program, symbol), 200_000n);
  }
  return ledger.entries;
}

test('generated and mutated bytecode conserves the supply of each asset', () => {
  const reached = { payment: 0, move: 0, obligation: 0, failed: 0 };
  fc.assert(
    fc.property(fc.oneof(generatedBytecode, mutatedBytecode), generatedCalls, (bytecode, calls) => {
      for (const { type, status, effects } of play(bytecode, calls)) {
        if (status === 'failed') reached.failed++;
        if (status === 'applied' && type === 'obligation') reached.obligation++;
        for (const effect of effects) if (effect.type === 'payment' || effect.type === 'move') reached[effect.type]++;
      }
    }),
    { seed: 5, numRuns: 400 },
  );
  for (const [what, count] of Object.entries(reached)) assert.ok(count >= 20, `${what} was reached ${count} times`);
});

test.run();
