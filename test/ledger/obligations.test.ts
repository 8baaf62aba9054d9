// An obligation is not lost to another party's doing, also across the upgrade from protocol 1.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describeEntry } from '../../src/client/describe/plain-words.js';
import { checkAdmission } from '../../src/ledger/admission.js';
import { BlockExecution } from '../../src/ledger/block-execution.js';
import { readChain, readInstance } from '../../src/ledger/records.js';
import { scheduleView } from '../../src/ledger/views/deadlines.js';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';
import { AT_ONCE } from '../../src/protocol/rules.js';
import { alice, bob, carol, codeFrom, localChain, START_MS, validatorKeys } from '../support/local-chain.js';
import { failedWith, throwsCode } from '../support/refusals.js';

const CLOSING_MS = START_MS + 86_400_000;
const LONG = 'x'.repeat(16_000);

const saleWith = ({ refund = '', fields = '', more = '', lapse = '' }) => `stipula Sale {
  assets held
  fields closing, remark = "" ${fields}
  agreement (Buyer, Seller) { Buyer, Seller: closing } => @Open
  @Open Seller: remind(text)[] {
    text -> remark
    closing >> @Paid { remark -> Buyer  remark -> Seller  remark -> Buyer } => @Paid
  } => @Open
  @Open Buyer: pay()[money] { money -o held  closing ${lapse} >> @Paid { ${refund} held -o Buyer } => @Refunded } => @Paid
  @Paid Buyer: delivered()[] { held -o Seller } => @Done
  ${more}
}`;

async function saleOn(local, parts = {}) {
  const { contract_id } = await local.send({ deploy: { deployer: alice.address, code: codeFrom(saleWith(parts)) } }, [
    alice,
  ]);
  const parties = { Buyer: alice.address, Seller: bob.address };
  const agree = () =>
    local.send({ agreement: { contract_id, parties, arguments: { closing: '2027-01-02' }, assets: { '*': 'EUR' } } }, [
      alice,
      bob,
    ]);
  const { instance_id: id } = await agree();
  const call = async (key, name, members?) => (await local.commit([local.call(id, key, name, members)]))[0];
  return {
    id,
    agree,
    call,
    record: () => readInstance(local.store.state, id),
    pay: () => call(alice, 'pay', { payments: { money: { amount: '100', seals: local.sealIds(alice) } } }),
    async remind(count, text = 'hi') {
      const calls = Array.from({ length: count }, () => local.call(id, bob, 'remind', { arguments: { text: 'hi' } }));
      await local.commit(calls.slice(1));
      return call(bob, 'remind', { arguments: { text } });
    },
  };
}

const chainWith = (limits, protocol_version = 2) =>
  localChain({ protocol_version, limits: { ...DEFAULT_CHAIN_LIMITS, ...limits } });
const upgrade = (local, protocol_version = 2) =>
  local.send({ governance: { upgrade: { protocol_version, height: AT_ONCE } } }, validatorKeys);
const nextBlock = ({ store, genesis, timeMs }, more = {}) =>
  new BlockExecution(store.state, genesis, { height: store.head.height + 1, time: timeMs, ...more });

async function blocksAtClosing(local) {
  local.timeMs = Math.max(local.timeMs, CLOSING_MS);
  const blocks = [];
  while (local.chain.nextDeadlineMs <= local.timeMs && blocks.length < 300) blocks.push(await local.commit());
  return blocks;
}

function assertRefunded(sale) {
  const { state, holding_units, deadlines } = sale.record();
  assert.equal([state, holding_units, deadlines], ['Refunded', {}, []]);
}

test('a refund behind more reminders than a block can take is paid in a later block, and in its order', async () => {
  const local = await localChain();
  const sale = await saleOn(local);
  await sale.remind(100, LONG);
  await sale.pay();
  const foretold = scheduleView(local.store.state, sale.id, local.timeMs).deadlines.map(
    ({ if_nobody_acts }) => if_nobody_acts.status,
  );
  const blocks = await blocksAtClosing(local);
  assert.ok(blocks.length > 1);
  assert.equal([foretold, blocks.flat().map(({ status }) => status)], Array(2).fill(Array(101).fill('applied')));
  assertRefunded(sale);
});

test('a call waits behind the backlog without failing, and passing it over changes nothing', async () => {
  const local = await localChain();
  const sale = await saleOn(local);
  await sale.remind(200, LONG);
  await sale.pay();
  local.timeMs = CLOSING_MS;
  const request = local.call(sale.id, alice, 'delivered');
  const execution = nextBlock(local);
  execution.fireDeadlines();
  assert.is(execution.refusal(request).code, 'DEADLINES_FIRST');
  checkAdmission(local.store.state, local.genesis, local.timeMs, request);
  assert.equal(local.build([request]).header, local.build().header);

  let entries = [];
  for (let block = 0; block < 10 && !entries.at(-1)?.request_id; block++) entries = await local.commit([request]);
  failedWith(entries.at(-1), 'WRONG_STATE');
  assertRefunded(sale);
});

for (const limits of [{}, { block_work: 10_000 }, { deadlines_per_block: 2 }]) {
  test(`one instance's backlog holds no other's deadline or call, with the limits ${JSON.stringify(limits)}`, async () => {
    const local = await chainWith(limits);
    const sales = [await saleOn(local), await saleOn(local)];
    // At one instant the lower id comes first.
    const [crowded, other] = sales.sort((a, b) => (a.id < b.id ? -1 : 1));
    for (let count = 0; count < 100; count++) await crowded.remind(1, count === 99 ? LONG : 'hi');
    for (const sale of sales) await sale.pay();
    local.timeMs = CLOSING_MS;
    const { instance_id } = await other.agree();
    assert.ok(instance_id && crowded.record().deadlines.length > 0);
    assertRefunded(other);
    await blocksAtClosing(local);
    assertRefunded(crowded);
  });
}

for (const version of [1, 2]) {
  test(`a party has its share of deadlines though the other filled them all under protocol ${version}`, async () => {
    const local = await chainWith({ deadlines_per_instance: 8 }, version);
    const sale = await saleOn(local);
    await sale.remind(8);
    if (version === 1) {
      failedWith(await sale.pay(), 'TOO_MANY_DEADLINES');
      await upgrade(local);
    }
    failedWith(await sale.remind(8), 'TOO_MANY_DEADLINES');
    assert.is((await sale.pay()).status, 'applied');
    assert.is(sale.record().deadlines.length, version === 1 ? 13 : 9);
    await blocksAtClosing(local);
    assertRefunded(sale);
  });
}

const names = Array.from({ length: 20 }, (_, index) => `copy${index}`);
const LENGTHY = {
  'joins it': { refund: '"Refunded: " ^ remark ^ remark -> Buyer  remark ^ remark -> remark' },
  'sends it often': { refund: 'remark -> Buyer '.repeat(100) },
  'fills the fields with it': {
    fields: `, ${names.join()}`,
    refund: names.map((name) => `remark ^ remark ^ remark -> ${name}`).join(' '),
    text: '😀'.repeat(2_500),
  },
};

for (const [what, { text = LONG, ...parts }] of Object.entries(LENGTHY)) {
  test(`the other party's long text is cut, and does not fail a refund that ${what}`, async () => {
    for (const version of [1, 2]) {
      const local = await chainWith({}, version);
      const sale = await saleOn(local, parts);
      await sale.remind(1, text);
      await sale.pay();
      const refund = (await blocksAtClosing(local)).flat().at(-1);
      assert.is(refund.error?.code, version === 1 ? 'EXECUTION_LIMIT' : undefined);
      if (version === 1) continue;
      assertRefunded(sale);
      assert.ok(refund.effects.some(({ value }) => value?.endsWith('…')));
    }
  });
}

test("a caller's own text is refused and not cut, where its field has no room for it", async () => {
  const sale = await saleOn(await localChain(), LENGTHY['fills the fields with it']);
  failedWith(await sale.remind(1, LONG), 'EXECUTION_LIMIT', 'remark holds 6241 characters');
});

test('a contract over the caps cannot be agreed after the upgrade, and its instances go on and pay out', async () => {
  const local = await chainWith({}, 1);
  const sale = await saleOn(local, { refund: '0.01 -o held, Buyer '.repeat(400) });
  await upgrade(local);
  failedWith(await sale.agree(), 'CONTRACT_TOO_LARGE');
  assert.is((await sale.pay()).status, 'applied');
  await blocksAtClosing(local);
  assertRefunded(sale);
});

/** Instances of a stranger's, and a function that gives each 250 more deadlines that are dated long ago. */
async function noiseOn(local) {
  const source = `stipula Noise { fields at agreement (A) { A: at } => @Open
    @Open A: go()[] { ${'at >> @Open { "noise" -> A } => @Open\n'.repeat(250)} } => @Open }`;
  const { contract_id } = await local.send({ deploy: { deployer: carol.address, code: codeFrom(source) } }, [carol]);
  const agreement = { contract_id, parties: { A: carol.address }, arguments: { at: '2020-01-01' } };
  const agreed = await local.commit(Array.from({ length: 8 }, () => local.request({ agreement }, [carol])));
  return () => agreed.map(({ instance_id }) => local.call(instance_id, carol, 'go'));
}

test("a stranger's deadlines do not hold up a call behind a few reminders, nor jump the queue by an old date", async () => {
  const local = await chainWith({ deadlines_per_block: 4 });
  const [called, noise] = [await saleOn(local), await noiseOn(local)];
  await called.remind(20);
  await local.commit(noise());
  local.timeMs = CLOSING_MS;
  const entries = await local.commit([local.call(called.id, bob, 'remind', { arguments: { text: 'more' } })]);
  assert.is(entries.find(({ type }) => type === 'call').status, 'applied');

  const later = await chainWith({ deadlines_per_block: 4 });
  const [first, second, lateNoise] = [await saleOn(later), await saleOn(later), await noiseOn(later)];
  for (const sale of [first, second]) await sale.remind(6).then(sale.pay);
  later.timeMs = CLOSING_MS + 1;
  await later.commit(lateNoise());
  for (let block = 0; block < 6; block++) await later.commit();
  for (const sale of [first, second]) assertRefunded(sale);
});

/** Bob has a heavy backlog in Alice's sale at closing, and a stranger has 2,000 deadlines that fell due before it. */
async function behindEverybody() {
  const local = await chainWith({ deadlines_per_block: 20 });
  const more = `@Paid Buyer: complain()[] {} => @Disputed`;
  const [sale, noise] = [await saleOn(local, { more, lapse: '+ 15s' }), await noiseOn(local)];
  await sale.remind(60, LONG);
  await sale.pay();
  local.timeMs = CLOSING_MS - 1;
  await local.commit(noise());
  local.timeMs = CLOSING_MS;
  return { local, sale, complaint: local.call(sale.id, alice, 'complain') };
}

test("a call behind its instance's heavy backlog beats a later deadline, though the whole chain has a backlog", async () => {
  const { local, sale, complaint } = await behindEverybody();
  let entries = [];
  for (let second = 0; second < 20 && !entries.at(-1)?.request_id; second++, local.timeMs += 1_000) {
    const block = local.build([complaint]);
    assert.equal(local.chain.execute(block).header, block.header);
    entries = await local.commit([complaint]);
  }
  assert.equal([entries.at(-1).status, sale.record().state], ['applied', 'Disputed']);
  assert.ok(local.chain.nextDeadlineMs < CLOSING_MS, 'the backlog of the stranger is still there');
});

test('a header names as awaited only instances that have a deadline due, each once, and none at protocol 1', async () => {
  const { local, sale, complaint } = await behindEverybody();
  const { header } = local.build([complaint]);
  assert.equal(header.awaited, [sale.id]);
  const execute = (awaited) => () => local.chain.execute({ header: { ...header, awaited }, requests: [] });
  throwsCode(execute([sale.id, sale.id]), 'INVALID_BLOCK');
  throwsCode(execute([sale.id, complaint.id]), 'INVALID_BLOCK');
  throwsCode(execute(undefined), 'STATE_MISMATCH');

  const old = await chainWith({}, 1);
  const oldSale = await saleOn(old);
  await oldSale.pay();
  old.timeMs = CLOSING_MS;
  const block = old.build();
  throwsCode(
    () => old.chain.execute({ ...block, header: { ...block.header, awaited: [oldSale.id] } }),
    'INVALID_BLOCK',
  );
});

const NUDGE = `@Paid Seller: nudge(when)[] {
  when -> at  at >> @Paid { remark -> Buyer  remark -> Seller  remark -> Buyer } => @Paid } => @Paid`;

async function nudgeable(limits = {}) {
  const local = await chainWith(limits);
  const sale = await saleOn(local, { fields: ', at', more: NUDGE });
  await sale.remind(1, LONG);
  await sale.pay();
  const nudges = (count, inMs) => {
    const when = new Date(local.timeMs + inMs).toISOString();
    return Array.from({ length: count }, () => local.call(sale.id, bob, 'nudge', { arguments: { when } }));
  };
  const applied = async (requests) =>
    (await local.commit(requests)).filter(({ type, status }) => type === 'call' && status === 'applied').length;
  return { local, sale, nudges, applied };
}

test('for half a minute after a backlog, a party cannot top it up with deadlines at short notice', async () => {
  const { local, sale, nudges, applied } = await nudgeable();
  assert.is(await applied(nudges(100, 1)), 100);
  local.timeMs += 1;
  while (sale.record().deadlines.length > 2) await local.commit();
  assert.is(await applied(nudges(100, 1)), 8);
  failedWith((await local.commit(nudges(1, 1)))[0], 'TOO_MANY_DEADLINES', 'Call again');
  assert.is(await applied(nudges(20, 30_000)), 20);
  local.timeMs += 1;
  await local.commit();
  local.timeMs += 30_000;
  await local.commit();
  local.timeMs += 30_000;
  assert.is(await applied(nudges(100, 1)), 100);
});

test("a call that leaves a backlog uses up its signer's turn", async () => {
  const local = await localChain();
  const [call] = (await noiseOn(local))();
  assert.equal(local.build([call]).work, [local.genesis.limits.block_work]);
});

test('256 of the longest reminders are settled in five blocks, beside a stranger who waits too', async () => {
  const local = await localChain();
  const [sale, other] = [await saleOn(local, { lapse: '+ 15s' }), await saleOn(local)];
  for (const each of [sale, other]) await each.remind(255, LONG).then(each.pay);
  local.timeMs = CLOSING_MS;
  await local.commit();
  const calls = [local.call(other.id, alice, 'delivered'), local.call(sale.id, alice, 'delivered')];
  for (let block = 0; block < 5; block++) await local.commit(calls);
  assert.is(sale.record().state, 'Done');
});

test('an obligation that takes more than a whole block still leaves half of the work to requests', async () => {
  const local = await chainWith({ block_work: 20_000 });
  const sale = await saleOn(local);
  await sale.remind(1, LONG);
  await sale.pay();
  local.timeMs = CLOSING_MS;
  const faucet = () => local.request({ faucet: { account: carol.address, symbol: 'EUR', amount: '1' } });
  assert.is(local.build(Array.from({ length: 5 }, faucet)).requests.length, 5);
});

test('an upgrade at once begins with the next block, unless an older release made that block', async () => {
  const local = await chainWith({}, 1);
  await upgrade(local);
  const { protocol_version, upgrade: pending } = readChain(local.store.state);
  assert.equal([protocol_version, pending], [1, { protocol_version: 2, height: AT_ONCE }]);
  assert.equal(
    [undefined, 1, 2, 3].map((statedVersion) => nextBlock(local, { statedVersion }).protocolVersion),
    [2, 1, 2, 2],
  );
  await upgrade(local, 3);
  assert.is(readChain(local.store.state).protocol_version, 2);
  assert.equal(
    [undefined, 1, 3].map((statedVersion) => nextBlock(local, { statedVersion }).protocolVersion),
    [2, 2, 2],
  );
});

test('after an outage a deadline fires before the call that could not get in, and tells how late it ran', async () => {
  const local = await localChain();
  const sale = await saleOn(local);
  await sale.pay();
  const request = local.request(
    { call: { contract_instance_id: sale.id, function: 'delivered', caller: alice.address } },
    [alice],
    { expires: CLOSING_MS + 86_400_000 },
  );
  local.timeMs = CLOSING_MS + 7_500_000;
  const [firing, receipt] = await local.commit([request]);
  failedWith(receipt, 'WRONG_STATE');
  assert.match(
    describeEntry(firing),
    /@Refunded\. It was settled 2 hours 5 minutes late, at 2027-01-02 02:05:00 UTC\.$/,
  );
  assert.not.match(describeEntry({ ...firing, time: firing.due + 5_000 }), 'late');
});

test.run();
