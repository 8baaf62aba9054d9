import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../src/language/compile.js';
import { joinedByName } from '../../src/web/sign/asset-holders.js';
import { Rehearsal } from '../../src/web/write/rehearsal.js';

const START_MS = Date.UTC(2027, 0, 1);

function artifactOf(source: string) {
  const compiled = compile(source);
  assert.ok(compiled.ok, JSON.stringify(compiled.diagnostics));
  return compiled.artifact;
}

const example = (name: string) => artifactOf(readFileSync(`devnet/contracts/${name}.stipula`, 'utf8'));

function call(trial: Rehearsal, role: string, name: string, payments = {}) {
  return { caller: trial.parties[role], function: name, arguments: {}, payments, step: trial.view().step };
}

test('a trial funds every party in each asset that the agreement uses, and a dry run changes nothing', () => {
  const terms = { arguments: { gives: '1', asks: '2.50' }, assets: { offered: 'TOKEN', 'take.payment': 'USD' } };
  const trial = new Rehearsal(example('swap'), { ...terms, funds: '10' }, START_MS);
  trial.perform(call(trial, 'Maker', 'deposit', { goods: '1' }));
  assert.is(trial.dryRun(call(trial, 'Taker', 'take', { payment: '2.50' })).receipt.state, 'Swapped');
  assert.is(trial.view().state, 'Open');
  trial.perform(call(trial, 'Taker', 'take', { payment: '2.50' }));
  assert.equal(trial.balances(trial.parties.Maker), { TOKEN: '9', USD: '12.50' });
  assert.equal(trial.balances(trial.parties.Taker), { TOKEN: '11', USD: '7.50' });
});

test('a trial throws the ledger’s reason for an agreement or a payment that it refuses', () => {
  const open = (amount: string) =>
    new Rehearsal(example('payment'), { arguments: { amount }, assets: { '*': 'EUR' }, funds: '10' }, START_MS);
  assert.throws(() => open('plenty'), /plenty/);
  const trial = open('11');
  assert.throws(() => trial.perform(call(trial, 'Payer', 'pay', { money: '11' })), /10\.00 EUR/);
  assert.is(trial.view().step, 1);
});

test('a trial counts in the zone that is typed, and refuses one that does not exist', () => {
  const artifact = artifactOf('stipula T { fields t agreement (A) { A: t } => @S  t + 1M >> @S {} => @E }');
  const open = (zone: string) =>
    new Rehearsal(artifact, { arguments: { t: '2027-03-01' }, assets: {}, funds: '1', zone }, START_MS);
  const trial = open('Europe/Rome');
  trial.advanceTo(Date.parse('2027-03-31T23:59+02:00'));
  assert.is(trial.view().state, 'S');
  trial.advanceTo(Date.parse('2027-04-01T00:00+02:00'));
  assert.is(trial.view().state, 'E');
  assert.throws(() => open('Europe/Roma'), /Europe\/Roma/);
});

test('a call is shown as blocked while the instance alone makes its condition false', () => {
  const artifact = artifactOf(`stipula T { fields owed = 0 agreement (A) {} => @S
    @S A: warn()[] (owed > 0) {} => @S
    @S A: late()[] (now > "2030-01-01") {} => @S
    @S A: owe()[] { 1 -> owed } => @S }`);
  const trial = new Rehearsal(artifact, { arguments: {}, assets: {}, funds: '1' }, START_MS);
  const causes = () => trial.view().next.flatMap(({ blocked }) => blocked ?? []);
  assert.equal(causes(), ['Its condition is false: owed > 0']);
  trial.perform(call(trial, 'A', 'owe'));
  assert.equal(causes(), []);
});

test('the form asks once for the asset of functions that share a name', () => {
  const groups = example('loan').interface.asset_groups.map(({ members }) => members);
  assert.equal(joinedByName(groups), [['collateral', 'pledge.goods'], ['lend.money'], ['repay.money']]);
  assert.equal(
    joinedByName([
      ['a', 'f.x'],
      ['b', 'g.y'],
      ['f.x', 'g.y'],
    ]),
    [['a', 'f.x', 'b', 'g.y']],
  );
});

test.run();
