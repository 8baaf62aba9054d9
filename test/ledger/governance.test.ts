import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkAdmission } from '../../src/ledger/admission.js';
import { readGenesis } from '../../src/protocol/blocks/genesis.js';
import { alice, keyNamed, localChain, validatorKeys, validators } from '../support/local-chain.js';
import { failedWith, throwsCode } from '../support/refusals.js';

const [v0, v1, v2, v3] = validatorKeys;
const quorum = [v0, v1, v2];
const [notary, client] = ['notary', 'client'].map(keyNamed);
const issueBy = ({ address }) => ({ issue: { issuer: address, symbol: 'GOLD', decimals: 0, supply: '1' } });
const admit = (local, action, keys) => () =>
  checkAdmission(local.store.state, local.genesis, local.timeMs, local.request(action, keys));

test('governance gets in only with a quorum of the present validators', async () => {
  const local = await localChain();
  const newcomer = { name: 'notary', public_key: notary.publicKey };
  const change = { governance: { add_validators: [newcomer], remove_validators: [v0.publicKey] } };
  throwsCode(admit(local, change, [v0, v1, notary]), 'NO_QUORUM', 'Not yet: "v2", "v3"');
  const overtaken = local.request({ governance: { remove_validators: [v3.publicKey] } }, quorum);
  const [first, second] = await local.commit([local.request(change, quorum), overtaken]);
  assert.is(first.status, 'applied');
  failedWith(second, 'NO_QUORUM');
  assert.equal(local.chain.validators, [...validators.slice(1), newcomer]);
});

test('a change that cannot be made fails whole', async () => {
  const local = await localChain();
  const cases = [
    [{}, 'nothing'],
    [{ remove_validators: validators.map(({ public_key }) => public_key) }, 'last validator'],
    [{ remove_validators: [notary.publicKey] }, 'not a validator'],
    [{ add_validators: [{ name: 'twin', public_key: v1.publicKey }] }, 'already has'],
    [{ remove_validators: [v3.publicKey], remove_members: [client.address] }, 'not a member'],
    [{ upgrade: { protocol_version: 2, height: 1 } }, 'has passed'],
  ];
  for (const [governance, words] of cases)
    failedWith(await local.send({ governance }, quorum), 'INVALID_GOVERNANCE', words);
  assert.equal(local.chain.validators, validators);
});

test('a chain of members takes requests from those whom the validators list', async () => {
  const local = await localChain({ development: false, assets: [], access: { requests: 'members', issue: 'members' } });
  const merge = { merge: { owner: client.address, seals: ['a'.repeat(64), 'b'.repeat(64)] } };
  throwsCode(admit(local, merge, [client]), 'NOT_A_MEMBER', 'send requests');
  const add_members = [
    { address: notary.address, may_issue: true },
    { address: client.address, may_issue: false },
  ];
  await local.send({ governance: { add_members } }, quorum);
  admit(local, merge, [client])();
  throwsCode(admit(local, issueBy(client), [client]), 'NOT_A_MEMBER', 'issue assets');
  assert.is((await local.send(issueBy(notary), [notary])).status, 'applied');
  await local.send({ governance: { remove_members: [client.address] } }, quorum);
  throwsCode(admit(local, merge, [client]), 'NOT_A_MEMBER');
});

test('well-known keys, the faucet and warps are impossible outside a development chain', async () => {
  const local = await localChain({ development: false, assets: [] });
  const attempts = [
    [{ warp: { by_ms: 1 } }, []],
    [{ faucet: { account: client.address, symbol: 'EUR', amount: '1' } }, []],
    [issueBy(alice), [alice]],
    [{ governance: { add_validators: [{ name: 'alice', public_key: alice.publicKey }] } }, quorum],
  ];
  for (const [action, keys] of attempts) throwsCode(admit(local, action, keys), 'DEVELOPMENT_ONLY');
  const { genesis } = await localChain();
  assert.equal(readGenesis(genesis), genesis);
  throwsCode(() => readGenesis({ ...genesis, development: false }), 'INVALID_GENESIS', 'everybody knows');
  throwsCode(() => readGenesis({ ...genesis, validators: [validators[0], validators[0]] }), 'INVALID_GENESIS', 'twice');
  throwsCode(() => readGenesis({ ...genesis, format: 2 }), 'INVALID_GENESIS', 'Upgrade');
});

test('a node stops at the height of an upgrade that it does not know, unless that is called off', async () => {
  const upgradeTo = (protocol_version) => ({ governance: { upgrade: { protocol_version, height: 3 } } });
  const [upgraded, calledOff] = [await localChain(), await localChain()];
  for (const local of [upgraded, calledOff]) await local.send(upgradeTo(3), quorum);
  await upgraded.send({ warp: { by_ms: 1 } });
  await calledOff.send(upgradeTo(2), quorum);
  throwsCode(() => upgraded.chain.checkProtocolVersion(), 'UPGRADE_REQUIRED', 'From height 3');
  throwsCode(() => upgraded.build(), 'UPGRADE_REQUIRED');
  assert.is((await calledOff.send({ warp: { by_ms: 1 } })).height, 3);
});

test('warps add up, and cannot run the calendar out', async () => {
  const local = await localChain();
  const warp = (by_ms) => local.request({ warp: { by_ms } });
  const receipts = await local.commit([warp(1_000), warp(200e12), warp(200e12)]);
  failedWith(receipts[2], 'WARP_TOO_FAR');
  assert.is(local.chain.timeAt(local.timeMs), local.timeMs + 200e12 + 1_000);
});

test.run();
