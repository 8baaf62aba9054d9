// Recurring, named and conditional deadlines keep the promises that plain ones do.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { factsOf } from '../../src/client/describe/describe-request.js';
import { verifyRecord } from '../../src/client/index.js';
import { BlockExecution } from '../../src/ledger/block-execution.js';
import { readInstance } from '../../src/ledger/records.js';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';
import { AT_ONCE } from '../../src/protocol/rules.js';
import { alice, bob, codeFrom, localChain, START_MS, validatorKeys } from '../support/local-chain.js';
import { measureBlock } from './measure-block.js';
import { failedWith, rejectsCode } from '../support/refusals.js';
import { serveStore } from '../support/served-chain.js';
import * as served from '../support/served-node.js';

const MINUTE_MS = 60_000;
const METER = `stipula Meter {
  fields count = 0, last, on = true, parts = 1
  agreement (A, B) {} => @Open
  ~: run(first, period, n) { first every period times n >> @Open (on) { count + 1 / parts -> count  now -> last } => @Open } => @Open
  ~: till(first, end) { first every 1m until end >> @Open {} => @Open } => @Open
  ~: remind(at) { reminder: at >> @Open {} => @Open } => @Open
  ~: forget() { cancel reminder } => @Open
  ~: set(state, by) { state -> on  by -> parts } => @Open
  ~: pause() {} => @Paused
}`;
const deployment = { deploy: { deployer: alice.address, code: codeFrom(METER) } };
const at = (minutes) => new Date(START_MS + minutes * MINUTE_MS).toISOString();

async function meterOn(local) {
  const { contract_id } = await local.send(deployment, [alice]);
  const parties = { A: alice.address, B: bob.address };
  const { instance_id: id } = await local.send({ agreement: { contract_id, parties } }, [alice, bob]);
  const request = (key, name, values = {}) => local.call(id, key, name, { arguments: values });
  const call = async (...given) => (await local.commit([request(...given)])).find((entry) => entry.request_id);
  return {
    id,
    request,
    call,
    run: (key, minutes, n, period = '1m') => call(key, 'run', { first: at(minutes), period, n }),
    record: () => readInstance(local.store.state, id),
  };
}

async function blocksUntil(local, minutes) {
  local.timeMs = START_MS + minutes * MINUTE_MS;
  const blocks = [];
  while (local.chain.nextDeadlineMs <= local.timeMs && blocks.length < 300) blocks.push(await local.commit());
  return blocks;
}

test('after an outage a series catches up in order, calls wait for it, and other instances do not', async () => {
  const local = await localChain();
  const [behind, other] = [await meterOn(local), await meterOn(local)];
  await behind.run(alice, 1, 10_000);
  await other.run(alice, 9_000, 1);
  assert.is(behind.record().deadlines.length, 1);

  local.timeMs += 20_000 * MINUTE_MS;
  const { store, genesis, timeMs: time } = local;
  const execution = new BlockExecution(store.state, genesis, { height: store.head.height + 1, time });
  assert.is(execution.refusal(behind.request(bob, 'pause'))?.code, 'DEADLINES_FIRST');

  const blocks = await blocksUntil(local, 20_000);
  assert.ok(blocks[0].some(({ instance_id }) => instance_id === other.id));
  assert.ok(blocks.length < 20, `${blocks.length} blocks`);
  assert.ok(blocks.every(({ length }) => length <= DEFAULT_CHAIN_LIMITS.deadlines_per_block));
  const firings = blocks.flat().filter(({ instance_id }) => instance_id === behind.id);
  assert.ok(
    firings.every(({ occurrence, due }, index) => occurrence === index + 1 && due === Date.parse(at(index + 1))),
  );
  const { fields, deadlines } = behind.record();
  assert.equal([fields.count.value, Date.parse(fields.last.value), deadlines], ['10000', Date.parse(at(10_000)), []]);
  assert.is(local.chain.nextDeadlineMs, undefined);
});

test('a call settles a few occurrences itself', async () => {
  const local = await localChain();
  const meter = await meterOn(local);
  await meter.run(alice, 1, 100);
  local.timeMs += 3 * MINUTE_MS;
  const { entries } = measureBlock(local, [meter.request(bob, 'pause')]);
  assert.equal(
    entries.map(({ occurrence, state }) => occurrence ?? state),
    [1, 2, 3, 'Paused'],
  );
});

test('a call can start 256 occurrences in the past, and then few while they catch up, which does not hold the other party', async () => {
  const local = await localChain();
  const meter = await meterOn(local);
  failedWith(await meter.run(alice, -256, 10_000), 'TOO_MANY_DEADLINES', 'this would make 257');
  const entries = await local.commit([meter.request(alice, 'run', { first: at(-20_000), period: '1m', n: 256 })]);
  assert.ok(entries.length < 200, `the call settled ${entries.length} itself`);
  await blocksUntil(local, 0);
  failedWith(await meter.run(alice, -100, 9), 'TOO_MANY_DEADLINES', 'Call again');
  for (const [key, minutes, n] of [
    [alice, -100, 8],
    [alice, 2, 10_000],
    [bob, -100, 20],
  ]) {
    assert.is((await meter.run(key, minutes, n)).status, 'applied');
  }
  await blocksUntil(local, 1);
  assert.is((await meter.run(alice, -100, 18)).status, 'applied');
  await blocksUntil(local, 1);
  assert.is(meter.record().fields.count.value, '302');
});

test("a party's series have 30,000 occurrences to come, four of them faster than hourly, whatever the other's have", async () => {
  const meter = await meterOn(await localChain());
  for (const key of [alice, bob]) {
    for (let count = 0; count < 4; count++) assert.is((await meter.run(key, 1, 5_000, '59m')).status, 'applied');
    failedWith(await meter.run(key, 1, 1, '59m'), 'TOO_MANY_DEADLINES', 'more often than hourly');
    assert.is((await meter.run(key, 1, 10_000, '1h')).status, 'applied');
    failedWith(await meter.run(key, 1, 1, '1M'), 'TOO_MANY_DEADLINES', 'this would make 30001');
  }
});

test('a signer is shown the deadlines that the agreement leaves, where it schedules one name twice', async () => {
  for (const [second, count] of [
    ['refund: end every 1D times 0', 0],
    ['refund: end + 1Y', 1],
  ]) {
    const code = codeFrom(`stipula Escrow { fields end  agreement (A) { A: end } => @Held
      refund: end >> @Held {} => @Refunded
      ${second} >> @Held {} => @Held }`);
    const local = await localChain();
    const { contract_id } = await local.send({ deploy: { deployer: alice.address, code } }, [alice]);
    const agreement = { contract_id, parties: { A: alice.address }, arguments: { end: '2027-03-01' } };
    const request = local.request({ agreement }, [alice]);
    const { id, text } = request;
    const { deadlines = [] } = factsOf({ ...JSON.parse(text), attachments: { contract: code, asset_kinds: [] } });
    await local.commit([request]);
    const dues = (list) => list.map(({ due }) => due);
    assert.equal([deadlines.length, dues(deadlines)], [count, dues(readInstance(local.store.state, id).deadlines)]);
  }
});

test('a series that breaks a rule fails its call, with the cause', async () => {
  const meter = await meterOn(await localChain());
  for (const [n, period, code, words] of [
    [10_001, '1m', 'INVALID_SERIES', 'up to 10000, not 10001'],
    ['1.5', '1m', 'INVALID_SERIES', 'whole number'],
    [-1, '1m', 'INVALID_SERIES', 'not -1'],
    [2, '59s', 'INVALID_SERIES', 'a minute or more, not 59s'],
    [2, '-1M', 'INVALID_SERIES', 'a minute or more'],
    [2, '1M-1D', 'INVALID_SERIES', 'days off its months'],
    [10_000, '9000Y', 'OVERFLOW', 'past the year 9999'],
  ]) {
    failedWith(await meter.run(alice, 1, n, period), code, words);
  }
  failedWith(
    await meter.call(alice, 'till', { first: at(1), end: at(10_001) }),
    'INVALID_SERIES',
    'more before its end',
  );
  const { effects } = await meter.call(alice, 'till', { first: at(1), end: at(10_000) });
  assert.equal([effects[0].count, effects[0].every], [10_000, '1m']);
});

test('in a full instance a series goes on, and a party replaces its own deadline and has its share', async () => {
  const local = await localChain({ limits: { ...DEFAULT_CHAIN_LIMITS, deadlines_per_instance: 4 } });
  const meter = await meterOn(local);
  await meter.call(alice, 'remind', { at: at(50) });
  for (let made = 0; made < 3; made++) await meter.run(alice, 1, 9);
  failedWith(await meter.run(alice, 1, 9), 'TOO_MANY_DEADLINES');
  for (let made = 0; made < 2; made++) assert.is((await meter.run(bob, 1, 9)).status, 'applied');
  assert.is((await meter.call(alice, 'remind', { at: at(60) })).status, 'applied');
  failedWith(await meter.call(bob, 'remind', { at: at(70) }), 'TOO_MANY_DEADLINES');
  await blocksUntil(local, 9);
  assert.equal([meter.record().fields.count.value, meter.record().deadlines.length], ['45', 1]);
});

test('the record shows what was replaced, cancelled, passed over or undone, and verifies', async () => {
  const local = await localChain();
  const meter = await meterOn(local);
  await meter.run(bob, -40, 50);
  await meter.call(alice, 'remind', { at: at(50) });
  await meter.call(bob, 'remind', { at: at(60) });
  await meter.call(alice, 'forget');
  assert.equal((await meter.call(alice, 'forget')).effects.length, 1);
  for (const [minutes, name, values] of [
    [1, 'set', { state: false, by: 1 }],
    [2, 'set', { state: true, by: 0 }],
    [3, 'pause', {}],
  ]) {
    await meter.call(alice, name, values);
    await blocksUntil(local, minutes);
  }
  const api = await serveStore(local.store);
  const record = await api.client.exportRecord(meter.id).finally(() => api.close());
  await verifyRecord(record, local.store.chainId);
  const entries = record.history.map(({ entry }) => entry);
  assert.equal(
    entries.flatMap(({ effects }) => effects.filter(({ type }) => type === 'cancel')),
    [
      { type: 'cancel', label: 'reminder', obligation: 'remind_event_1', due: Date.parse(at(50)), reason: 'replaced' },
      { type: 'cancel', label: 'reminder', obligation: 'remind_event_1', due: Date.parse(at(60)), reason: 'cancelled' },
    ],
  );
  assert.equal(
    entries
      .filter(({ occurrence }) => occurrence > 40)
      .map(({ status, reason, error }) => [status, reason ?? error?.code]),
    [
      ['applied', undefined],
      ['dropped', 'condition'],
      ['failed', 'DIVISION_BY_ZERO'],
      ['dropped', undefined],
    ],
  );
  assert.equal([...local.store.state.keys('due/')].length, 1);
  delete entries.find(({ reason }) => reason === 'condition').reason;
  await rejectsCode(verifyRecord(record, local.store.chainId), 'INVALID_RECORD');
});

test('a block at protocol 1 finds new bytecode as invalid as release 1 does, and takes it after the upgrade', async () => {
  const local = await localChain({ protocol_version: 1 });
  const { code } = deployment.deploy;
  const unreadable = { deploy: { ...deployment.deploy, code: { ...code, bytecode: `x${code.bytecode.slice(1)}` } } };
  const [ofNew, ofUnreadable] = [deployment, unreadable].map((action) =>
    measureBlock(local, [local.request(action, [alice])]),
  );
  failedWith(ofNew.entries[0], 'INVALID_BYTECODE', '--upgrade 2');
  failedWith(ofUnreadable.entries[0], 'INVALID_BYTECODE');
  assert.is(ofNew.steps, ofUnreadable.steps);
  await local.send({ governance: { upgrade: { protocol_version: 2, height: AT_ONCE } } }, validatorKeys);
  assert.is((await local.send(deployment, [alice])).status, 'applied');
});

test(
  'on a chain at protocol 1 the client, the node and a dry run refuse new bytecode, and name the upgrade',
  served.onNode(
    async ({ client, post, envelope }) => {
      await rejectsCode(client.prepareDeploy({ source: METER, deployer: alice.address }), 'PROTOCOL_TOO_OLD');
      const request = envelope(deployment, [alice]);
      const { error } = (await post('/v1/requests', request)).body;
      assert.is(error.code, 'PROTOCOL_TOO_OLD');
      assert.match(error.message, 'stipula validators propose --upgrade 2');
      assert.is((await client.simulate(request)).receipt.error.code, 'PROTOCOL_TOO_OLD');
      const source =
        'stipula T { formula one() = 1 agreement (A, B) {} => @S  now + 1D >> @S { one() -> A, B } => @T }';
      assert.is((await client.deploy({ source, signer: served.alice })).status, 'applied');
    },
    { genesis: { protocol_version: 1 } },
  ),
);

test(
  'a warp returns once a series has caught up',
  served.onNode(async ({ client }) => {
    const source = 'stipula T { agreement (A) {} => @S  now + 1m every 1m times 2500 >> @S {} => @S }';
    const { contract_id: contract } = await client.deploy({ source, signer: served.alice });
    await client.agree({ contract, parties: { A: alice.address }, signers: [served.alice] });
    assert.is((await client.warp({ by: '1Y' })).firings.length, 2500);
  }),
);

test.run();
