// The rules of a block, with signed requests on a real store.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readInstance, sealsOf } from '../../src/ledger/records.js';
import { requestsRoot } from '../../src/node/chain.js';
import { encodeEntry } from '../../src/protocol/blocks/entries.js';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';
import { totalUnits } from '../../src/protocol/requests/seals.js';
import { AT_ONCE } from '../../src/protocol/rules.js';
import { alice, bob, carol, localChain, START_MS, validatorKeys } from '../support/local-chain.js';
import { failedWith, throwsCode } from '../support/refusals.js';

const HOUR_MS = 3_600_000;
const euros = (local, key) =>
  totalUnits(sealsOf(local.store.state, key.address).filter(({ asset }) => asset === 'EUR'));
const pay = (local, id, key = bob, seals = local.sealIds(key)) =>
  local.call(id, key, 'pay', { payments: { money: { amount: '12', seals } } });
const tick = (local, members?) => local.request({ warp: { by_ms: 1 } }, [], members);

async function offeredRentals(count, limits = {}) {
  const local = await localChain({ limits: { ...DEFAULT_CHAIN_LIMITS, ...limits } });
  const contract = await local.deployRental();
  const ids = (await local.commit(Array.from({ length: count }, () => local.rentalAgreement(contract)))).map(
    (entry) => entry.instance_id,
  );
  await local.commit(ids.map((id) => local.call(id, alice, 'offer', { arguments: { description: 'bike' } })));
  return { local, ids };
}

test('of two requests that spend one seal, the second fails and says why', async () => {
  const { local, ids } = await offeredRentals(2);
  const [first, second] = await local.commit(ids.map((id) => pay(local, id)));
  assert.is(first.state, 'InUse');
  failedWith(second, 'SEAL_UNAVAILABLE', 'already spent');
  assert.is(euros(local, bob), 98_800n);
  assert.is(readInstance(local.store.state, ids[1]).state, 'Offered');
});

test("a seal opens to its owner's signature alone", async () => {
  const { local, ids } = await offeredRentals(1);
  const [theirs] = await local.commit([pay(local, ids[0], bob, local.sealIds(carol))]);
  failedWith(theirs, 'SEAL_UNAVAILABLE');
  // Entry checks would refuse this one; the lock holds without them.
  const [unsigned] = await local.commit([local.request({ call: pay(local, ids[0]).message.call }, [carol])]);
  failedWith(unsigned, 'SEAL_LOCKED');
  assert.equal([euros(local, bob), euros(local, carol)], [100_000n, 100_000n]);
});

test('a request is included once, applied or failed, and forgotten only when it has expired', async () => {
  const { local, ids } = await offeredRentals(1);
  const requests = [tick(local), local.call(ids[0], bob, 'end')];
  assert.equal(
    (await local.commit([...requests, ...requests])).map(({ status }) => status),
    ['applied', 'failed'],
  );
  local.timeMs += 59_999;
  assert.equal(await local.commit(requests), []);
  local.timeMs += 1;
  await local.commit([tick(local)]);
  assert.is([...local.store.state.keys('used/')].length, 1);
  assert.equal(await local.commit(requests), []);
});

test('an empty block is invalid at protocol 1, and at 2 is made only where it is asked for', async () => {
  const [first, second] = [await localChain({ protocol_version: 1 }), await localChain()];
  const empty = ({ chain }, mayBeEmpty) => chain.build([], START_MS, validatorKeys[0].publicKey, { mayBeEmpty });
  assert.equal([empty(first, true), empty(second, false)], [undefined, undefined]);
  const { header } = first.build([tick(first)]);
  const emptied = { header: { ...header, requests_root: requestsRoot([]) }, requests: [] };
  throwsCode(() => first.chain.execute(emptied), 'INVALID_BLOCK', 'empty');
  assert.equal(second.chain.execute(empty(second, true)).entries, []);
});

test('no block at protocol 1 holds an agreement with a calendar, even while the upgrade is under way', async () => {
  const local = await localChain({ protocol_version: 1 });
  const { agreement } = local.rentalAgreement(await local.deployRental()).message;
  const calendar = { zone: '+01:00', offset_s: 3600 };
  const request = local.request({ agreement: { ...agreement, calendar } }, [alice, bob]);
  assert.is(local.build([request]), undefined);
  await local.send({ governance: { upgrade: { protocol_version: 2, height: AT_ONCE } } }, validatorKeys);
  const { header } = local.build([request]);
  const atOne = { header: { ...header, protocol_version: 1 }, requests: [request] };
  throwsCode(() => local.chain.execute(atOne), 'INVALID_BLOCK', 'needs protocol 2');
  const [{ instance_id }] = await local.commit([request]);
  assert.equal(readInstance(local.store.state, instance_id).calendar, calendar);
});

test('a block that breaks a rule is invalid', async () => {
  const local = await localChain({ limits: { ...DEFAULT_CHAIN_LIMITS, block_requests: 2 } });
  const used = tick(local);
  await local.commit([used]);
  const fresh = tick(local);
  const { header } = local.build([fresh]);
  const execute = (requests, changes?) => () =>
    local.chain.execute({ header: { ...header, requests_root: requestsRoot(requests), ...changes }, requests });
  assert.equal(execute([fresh])().header, header);
  const cases = [
    [execute([used]), 'is in block 1'],
    [execute([fresh, fresh]), 'twice'],
    [execute([tick(local, { expires: START_MS })]), 'expired'],
    [execute([tick(local, { expires: START_MS + 721 * HOUR_MS })]), 'over 30 days'],
    [execute([fresh, tick(local), tick(local)]), 'limits'],
    [execute([fresh], { time: START_MS - 1 }), 'older'],
    [execute([fresh], { parent: header.chain_id }), 'extend'],
    [execute([fresh], { proposer: bob.publicKey }), 'validator'],
  ];
  for (const [run, words] of cases) throwsCode(run, 'INVALID_BLOCK', words);
  for (const member of [
    'state_hash',
    'requests_root',
    'receipts_root',
    'next_validators_hash',
    'validators_hash',
    'chain_id',
  ]) {
    throwsCode(
      execute([fresh], { [member]: 'f'.repeat(64) }),
      'STATE_MISMATCH',
      new RegExp(`f{64}.*${header[member]}`),
    );
  }
});

test('a deadline makes a block by itself, once, and not a millisecond early', async () => {
  const { local, ids } = await offeredRentals(1);
  await local.commit([pay(local, ids[0])]);
  assert.is(local.chain.nextDeadlineMs, START_MS + HOUR_MS);
  local.timeMs += HOUR_MS - 1;
  assert.equal(await local.commit(), []);
  local.timeMs += 1;
  assert.equal(
    (await local.commit()).map(({ status, state }) => [status, state]),
    [['applied', 'Expired']],
  );
  assert.equal(await local.commit(), []);
  assert.is(euros(local, alice), 101_200n);
});

test("a backlog spreads over blocks in order, but an instance's deadlines come before a call on it", async () => {
  const { local, ids } = await offeredRentals(6, { deadlines_per_block: 2 });
  for (const id of ids) {
    local.timeMs += 1;
    await local.commit([pay(local, id)]);
  }
  local.timeMs += 2 * HOUR_MS;
  const summary = (entries) =>
    entries.map(({ type, instance_id, status }) => `${type} ${ids.indexOf(instance_id)} ${status}`);
  const first = await local.commit([local.call(ids[5], bob, 'end')]);
  assert.equal(summary(first), [
    'obligation 0 applied',
    'obligation 1 applied',
    'obligation 5 applied',
    'call 5 failed',
  ]);
  assert.equal(summary(await local.commit()), ['obligation 2 applied', 'obligation 3 applied']);
  assert.equal(summary(await local.commit()), ['obligation 4 applied']);
  assert.is(euros(local, alice), 107_200n);
});

test('a block takes no more requests once it has reached its bytes or its work', async () => {
  for (const limits of [{ block_bytes: 1_024 }, { block_work: 10_000 }]) {
    const local = await localChain({ limits: { ...DEFAULT_CHAIN_LIMITS, ...limits } });
    const block = local.build(Array.from({ length: 500 }, () => tick(local)));
    assert.ok(block.requests.length > 1 && block.requests.length < 200, String(block.requests.length));
    assert.equal(local.chain.execute(block).header, block.header);
  }
});

test('rewording an error changes no hash; changing its code does', async () => {
  const { local, ids } = await offeredRentals(1);
  const [receipt] = await local.commit([local.call(ids[0], bob, 'end')]);
  const hashWith = (change) => encodeEntry({ ...receipt, error: { ...receipt.error, ...change } }).hash;
  assert.is(hashWith({ message: 'other words \ud800' }), hashWith({}));
  assert.is.not(hashWith({ code: 'OTHER' }), hashWith({}));
});

test.run();
