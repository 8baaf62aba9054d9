import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FAILED_CALLS_PER_PARTY } from '../../src/ledger/views/failed-call-limit.js';
import { createClient, StipulaError, verifyRecord } from '../../src/client/index.js';
import { failedCall } from '../../src/ledger/views/record.js';
import { alice, bob, carol, certify, codeFrom, keyNamed, localChain, validatorKeys } from '../support/local-chain.js';
import { httpProxy, lyingProxy } from '../support/http-proxy.js';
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

/**
 * A paying call, a deadline that fails, one that is dropped and one still ahead, across a change of validators. A call
 * of a party fails on each side of that change, and so do a stranger's and one on another instance.
 */
async function history() {
  const local = await localChain();
  const { contract_id } = await local.send({ deploy: { deployer: alice.address, code: codeFrom(DIVIDING) } }, [alice]);
  const parties = { A: alice.address, B: bob.address };
  const agreement = { contract_id, parties, arguments: { parts: '0' }, assets: { '*': 'EUR' } };
  const { instance_id: id } = await local.send({ agreement }, [alice, bob]);
  const others = [local.call(id, carol, 'pay'), local.call('0'.repeat(64), bob, 'pay')];
  await local.commit([...others, local.call(id, alice, 'pay')]);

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
  await commit([call, local.call(id, bob, 'pay', { arguments: { note: 'again' }, payments })]);
  local.timeMs += 3 * 3_600_000;
  await commit([]);
  return { store: local.store, id, callId: call.id, others };
}

const { store, id, callId, others } = await history();
const { chainId } = store;
const served = await serveStore(store);
const record = await served.client.exportRecord(id.slice(0, 8));
const text = JSON.stringify(record, null, 2);
test.after(() => served.close());

function* places(value, path = []) {
  yield { path, value };
  // The second failed call has the shape of the first, and each place costs a whole check.
  if (typeof value !== 'object' || value === null || path.join('.') === 'failed_calls.1') return;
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

test("it proves who issued its asset, and the parties' failed calls", async () => {
  const { summary, failed_calls } = await verifyRecord(text, chainId);
  const { issuer, mintable, supply, decimals } = await served.client.asset('EUR');
  assert.equal(summary.issuers, { EUR: { issuer, mintable, supply, decimals } });
  assert.equal(summary.failed_calls, { count: 2, cut_short: [] });
  assert.equal(
    failed_calls.map(({ entry, request }) => [entry.caller, entry.status, request.message.call.arguments]),
    [
      [alice.address, 'failed', undefined],
      [bob.address, 'failed', { note: 'again' }],
    ],
  );
});

test("a true receipt does not pass for a party's failed call unless it is one, and passes once", async () => {
  const proved = async (requestId: string) => {
    const { receipt: entry, proof: place, ...certified } = (await served.http(`/v1/proofs/receipts/${requestId}`)).body;
    return failedCall(
      { entry, request: store.archive.envelope(requestId), proof: { ...certified, place } },
      record.proof,
    );
  };
  const verifying = (failed_calls) => {
    const summary = { ...record.summary, failed_calls: { count: failed_calls.length, cut_short: [] } };
    return verifyRecord({ ...record, summary, failed_calls }, chainId);
  };
  for (const requestId of [callId, ...others.map((request) => request.id)]) {
    await rejectsCode(verifying([await proved(requestId)]), 'INVALID_RECORD', 'not a failed call of a party');
  }
  const own = await proved(record.failed_calls[0].entry.request_id);
  await rejectsCode(verifying([own, own]), 'INVALID_RECORD', 'out of order');
  // This is why no record says that its failed calls are complete.
  assert.is((await verifying([own])).summary.failed_calls.count, 1);
});

test("a party's flood of failed calls is cut short, and the record says whose", async () => {
  const local = await localChain();
  const [{ instance_id }] = await local.commit([local.rentalAgreement(await local.deployRental())]);
  await local.commit([bob, bob, bob, alice].map((key) => local.call(instance_id, key, 'nothing')));
  const node = await serveStore(local.store);
  const usual = { ...FAILED_CALLS_PER_PARTY };
  for (const lower of [{ count: 1 }, { length: 1 }]) {
    const setLimit = (limit) => Object.assign(FAILED_CALLS_PER_PARTY, limit);
    setLimit(lower);
    const { summary, failed_calls } = await node.client.exportRecord(instance_id).finally(() => setLimit(usual));
    assert.equal(summary.failed_calls, { count: 2, cut_short: [bob.address] });
    assert.equal(new Set(failed_calls.map(({ entry }) => entry.caller)), new Set([alice.address, bob.address]));
  }
  await node.close();
});

test('the route gives format 1 unless asked, and the client takes that from a node that has no other', async () => {
  const { body: old } = await served.http(`/v1/proofs/instances/${id}`);
  const [{ failed_calls: _, ...rest }, { issuers, failed_calls, ...summary }] = [record, record.summary];
  const { assets, ...proof } = record.proof;
  assert.ok(issuers && failed_calls && assets);
  assert.equal(old, { ...rest, format_version: 1, summary, proof });
  const release1 = await httpProxy(served.url, ({ url, forward }) => {
    url.search = url.search.replace('format', 'unknown');
    return forward();
  });
  assert.equal(await createClient({ nodes: release1.url }).exportRecord(id), old);
  await rejectsCode(verifyRecord({ ...record, format_version: 1 }, chainId), 'INVALID_RECORD');
});

test('progress is told from the first step to the last, and a callback that throws spoils nothing', async () => {
  const runs = [
    (options) => verifyRecord(text, chainId, options),
    (options) => served.client.exportRecord(id, options),
  ];
  for (const run of runs) {
    const told = [];
    assert.equal(await run({ onProgress: (progress) => told.push(progress) && assert.unreachable() }), record);
    const checking = told.filter(({ stage }) => stage === 'checking').map(({ done, total }) => `${done}/${total}`);
    assert.equal([checking[0], checking.at(-1)], ['0/6', '6/6']);
  }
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
  await rejectsCode(verifyRecord({ ...record, format_version: 3 }, chainId), 'NEWER_RECORD', 'Upgrade');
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
