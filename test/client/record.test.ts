import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, StipulaError, verifyRecord } from '../../src/client/index.js';
import { alice, bob, certify, codeFrom, keyNamed, localChain, validatorKeys } from '../support/local-chain.js';
import { lyingProxy } from '../support/http-proxy.js';
import { rejectsCode } from '../support/refusals.js';
import { importingStore, serveStore } from '../support/served-chain.js';
import { failureOf, onNode } from '../support/served-node.js';

const DIVIDING = `stipula Dividing {
  assets pot  fields parts, share
  agreement (A, B) { A, B: parts } => @Open
  @Open B: pay(note)[money] {
    money -o pot
    now + 1h >> @Paid { pot / parts -> share } => @Shared
    now + 2h >> @Open { } => @Never
    now + 9h >> @Paid { pot -o A } => @Done
  } => @Paid
}`;

/** A paying call, a deadline that fails, one that is dropped and one still ahead, across a change of validators. */
async function history() {
  const local = await localChain();
  const { contract_id } = await local.send({ deploy: { deployer: alice.address, code: codeFrom(DIVIDING) } }, [alice]);
  const parties = { A: alice.address, B: bob.address };
  const agreement = { contract_id, parties, arguments: { parts: '0' }, assets: { '*': 'EUR' } };
  const { instance_id: id } = await local.send({ agreement }, [alice, bob]);

  const newcomer = keyNamed('v4');
  const governance = {
    add_validators: [{ name: 'v4', public_key: newcomer.publicKey }],
    remove_validators: [validatorKeys[0].publicKey],
  };
  await local.send({ governance }, validatorKeys.slice(0, 3));
  const commit = async (requests) => {
    const block = local.build(requests);
    await local.chain.commit(block, certify(block.header, [...validatorKeys.slice(1), newcomer]));
  };
  const payments = { money: { amount: '12', seals: local.sealIds(bob) } };
  const call = local.call(id, bob, 'pay', { arguments: { note: 'für März' }, payments });
  await commit([call]);
  local.timeMs += 3 * 3_600_000;
  await commit([]);
  return { store: local.store, id, callId: call.id };
}

const { store, id, callId } = await history();
const { chainId } = store;
const served = await serveStore(store);
const record = await served.client.exportRecord(id.slice(0, 8));
const text = JSON.stringify(record, null, 2);
test.after(() => served.close());

function* places(value, path = []) {
  yield { path, value };
  if (typeof value !== 'object' || value === null) return;
  for (const [name, member] of Object.entries(value)) yield* places(member, [...path, name]);
}

async function mustFail(what: string, path: string[], change: (holder, name: string) => unknown) {
  const copy = { root: JSON.parse(text) };
  const names = ['root', ...path];
  change(
    names.slice(0, -1).reduce((holder, name) => holder[name], copy),
    names.at(-1),
  );
  const error = await verifyRecord(copy.root, chainId).then(
    () => 'passed',
    (error) => error,
  );
  assert.instance(error, StipulaError, `${what} at ${path.join('.')}: ${error?.stack ?? error}`);
}

/** The nearest other value of the same form, so that it is a proof that refuses it and not a schema. */
function altered(value) {
  if (typeof value === 'number') return value + 1;
  if (typeof value !== 'string') return !value;
  return value.slice(0, -1) + (value.endsWith('0') ? '1' : '0');
}

test('a record across a change of validators is checked from the chain id alone', async () => {
  const { summary, history, proof, contract } = await verifyRecord(text, chainId);
  assert.equal(
    history.map(({ at, entry, request }) => [at, entry.type, entry.status, entry.error, request?.signatures.length]),
    [
      ['2027-01-01T00:00:00Z', 'agreement', 'applied', undefined, 2],
      ['2027-01-01T00:00:00Z', 'call', 'applied', undefined, 1],
      ['2027-01-01T03:00:00Z', 'obligation', 'failed', { code: 'DIVISION_BY_ZERO' }, undefined],
      ['2027-01-01T03:00:00Z', 'obligation', 'dropped', undefined, undefined],
    ],
  );
  assert.equal(
    [summary.state, summary.assets, summary.deadlines.length],
    ['Paid', { pot: { asset: 'EUR', amount: '12.00' } }, 1],
  );
  assert.equal([contract.source.trim(), proof.validator_changes.length], [DIVIDING, 1]);
});

test('receipts and balances are checked across that change too', async () => {
  const client = createClient({ nodes: served.url, chainId });
  assert.is((await client.requestStatus(callId)).status, 'applied');
  assert.is((await client.account(bob.address)).balances.EUR, '988.00');
  const hiding = await lyingProxy(served.url, '/proofs/validators', (page) => (page.items = []));
  await rejectsCode(
    createClient({ nodes: hiding.url }).requestStatus(callId),
    'INVALID_PROOF',
    'names other validators',
  );
});

test('every single leaf that is altered fails', async () => {
  const leaves = [...places(record)].filter(({ value }) => typeof value !== 'object' || value === null);
  assert.ok(leaves.length > 250);
  for (const { path, value } of leaves)
    await mustFail('altered', path, (holder, name) => (holder[name] = altered(value)));
});

test('every member or item that is dropped fails', async () => {
  for (const { path } of places(record)) {
    await mustFail('dropped', path, (holder, name) =>
      Array.isArray(holder) ? holder.splice(+name, 1) : delete holder[name],
    );
  }
});

test('every member or item that is added, and every list that is reordered, fails', async () => {
  for (const { path, value } of places(record)) {
    if (typeof value !== 'object' || value === null) continue;
    if (!Array.isArray(value)) {
      await mustFail('added', path, (holder, name) => (holder[name].note = 'Paid in full.'));
      continue;
    }
    await mustFail('repeated', path, (holder, name) => holder[name].push(value.at(-1) ?? 'more'));
    if (value.length > 1 && path.at(-1) !== 'pages')
      await mustFail('reordered', path, (holder, name) => holder[name].reverse());
  }
});

test('what is true but does not belong in a record fails too', async () => {
  const { signatures } = store.head.certified.certificate;
  assert.is(signatures.length, 4);
  await mustFail(
    'a spare signature',
    ['proof', 'certificate', 'signatures'],
    (holder, name) => (holder[name] = signatures),
  );
  await mustFail(
    'a message',
    ['history', '2', 'entry', 'error'],
    (holder, name) => (holder[name].message = 'B cheated.'),
  );
  await mustFail('attachments', ['history', '0', 'request'], (holder, name) => (holder[name].attachments = {}));
  await mustFail('a request', ['history', '2'], (holder, name) => (holder[name].request = record.history[1].request));
  await rejectsCode(
    verifyRecord(text.replace('"state": "Paid"', '"state": "Done", "state": "Paid"'), chainId),
    'INVALID_JSON',
  );
});

test('the error says what is wrong with a record', async () => {
  await rejectsCode(verifyRecord(record, '0'.repeat(64)), 'WRONG_CHAIN');
  await rejectsCode(verifyRecord({ ...record, format_version: 2 }, chainId), 'NEWER_RECORD', 'Upgrade');
  await rejectsCode(
    verifyRecord({ ...record, history: record.history.slice(0, 3) }, chainId),
    'INVALID_RECORD',
    '3 steps',
  );
  await rejectsCode(
    verifyRecord(text.replace('"state": "Paid"', '"state": "Done"'), chainId),
    'INVALID_RECORD',
    'summary.state',
  );
  await rejectsCode(verifyRecord('[]', chainId), 'INVALID_RECORD');
});

test('a node that began from a snapshot says that it lacks the history, and the next is asked', async () => {
  const snapshot = await importingStore(store);
  await snapshot.finish();
  const young = await serveStore(snapshot.store);
  assert.is((await young.client.account(bob.address)).balances.EUR, '988.00');
  assert.is((await failureOf(young.client.exportRecord(id))).code, 'HISTORY_UNAVAILABLE');
  assert.equal(await createClient({ nodes: [young.url, served.url] }).exportRecord(id), record);
  await young.close();
});

test('a record that a running node gave holds after it has stopped', async () => {
  let exported, chain;
  await onNode(async ({ client, chainId, paidRental }) => {
    const instance = await paidRental();
    await client.warp({ by: '2h' });
    [exported, chain] = [JSON.stringify(await client.exportRecord(instance)), chainId];
  })();
  assert.is((await verifyRecord(exported, chain)).summary.state, 'Expired');
});

test.run();
