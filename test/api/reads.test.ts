import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROUTES } from '../../src/api/dispatch.js';
import { HaltError } from '../../src/protocol/errors.js';
import { chainIdOf } from '../../src/protocol/blocks/genesis.js';
import { requestId } from '../../src/protocol/requests/request.js';
import { checkValueProof } from '../../src/protocol/state/state-proof.js';
import { localChain, validatorKeys } from '../support/local-chain.js';
import { memoryDisk } from '../support/memory-disk.js';
import { importingStore, serveStore } from '../support/served-chain.js';
import { alice, bob, carol, onNode, withLimits } from '../support/served-node.js';
import { until } from '../support/wait.js';

const brief = ({ status, body }) => [status, body.error?.code];

async function allPages(http, path: string) {
  const items = [];
  for (let cursor = ''; cursor !== null;) {
    const { body } = await http(path + (cursor && `&cursor=${cursor}`));
    items.push(...body.items);
    cursor = body.next;
  }
  return items;
}

test(
  'an instance tells a party its state, holdings, options, deadlines and history',
  onNode(async ({ client, http, offeredRental }) => {
    const id = await offeredRental();
    const offered = (await http(`/v1/instances/${id.slice(0, 4).toUpperCase()}`)).body;
    assert.equal(
      [offered.contract_name, offered.state, offered.step, offered.waiting_for, offered.height],
      ['Rental', 'Offered', 2, ['Owner', 'Renter'], 3],
    );
    assert.equal(offered.fields, { price: '12', period: '2h', item: 'a red bike' });
    assert.equal(offered.field_types, { price: 'number', period: 'duration', item: 'text' });
    assert.equal(offered.assets, { rent: { asset: 'EUR', amount: '0.00' } });
    assert.equal(
      offered.next.map((clause) => [clause.role, clause.function, clause.payments]),
      [
        ['Owner', 'withdraw', []],
        ['Renter', 'pay', [{ name: 'money', asset: 'EUR', amount: '12.00' }]],
      ],
    );
    assert.equal(offered.history[1].arguments, { description: 'a red bike' });

    const { time } = await client.call({ instance: id, function: 'pay', payments: { money: '12' }, signer: bob });
    const { assets, deadlines, next_deadline } = await client.instance(id);
    const [{ due, from, to, line, can_run, if_nobody_acts }] = deadlines;
    assert.equal(
      [assets.rent.amount, due, next_deadline, from, to, line, can_run],
      ['12.00', time + 7_200_000, due, 'InUse', 'Expired', 31, true],
    );
    assert.equal((await client.warp({ by: '2h' })).firings[0].effects, if_nobody_acts.effects);
  }),
);

test(
  'a long history shows its latest steps, and is paged whole',
  onNode(async ({ client, http }) => {
    const source = 'stipula Bell { agreement (A) {} => @On  @On A: ring()[] {} => @On }';
    const { contract_id: contract } = await client.deploy({ source, signer: alice });
    const { instance_id: instance } = await client.agree({ contract, parties: { A: alice.address }, signers: [alice] });
    await Promise.all(Array.from({ length: 110 }, () => client.call({ instance, function: 'ring', signer: alice })));
    const steps = (entries) => entries.map(({ step }) => step);
    const all = Array.from({ length: 111 }, (_, index) => index + 1);
    assert.equal(steps((await client.instance(instance)).history), all.slice(-100));
    assert.equal(steps(await allPages(http, `/v1/instances/${instance}/history?limit=37`)), all);
  }),
);

test(
  'lists are paged, and instances are filtered by party, contract and state',
  onNode(async ({ http, client, offeredRental, paidRental, payment }) => {
    const ids = [await offeredRental(), await paidRental(), await payment('1'), await offeredRental()];
    const { contract_id } = await client.instance(ids[0]);
    const listed = async (query) =>
      (await allPages(http, `/v1/instances?limit=1&${query}`)).map(({ instance_id }) => ids.indexOf(instance_id));
    assert.equal(await listed(''), [3, 2, 1, 0]);
    assert.equal(await listed(`party=${carol.address}`), [2]);
    assert.equal(await listed(`contract=${contract_id.slice(0, 8)}`), [3, 1, 0]);
    assert.equal(await listed(`party=${bob.address}&state=@Offered`), [3, 0]);
    assert.equal(
      (await allPages(http, '/v1/assets?limit=1')).map(({ symbol, supply }) => [symbol, supply]),
      [
        ['EUR', '4000.00'],
        ['USD', '4000.00'],
      ],
    );
    assert.equal(
      (await allPages(http, '/v1/contracts?limit=1')).map(({ name }) => name).sort((a, b) => a.localeCompare(b)),
      ['Payment', 'Rental'],
    );
    assert.equal(
      (await allPages(http, '/v1/blocks?limit=5')).map(({ height }) => client.height - height),
      [...Array(client.height).keys()],
    );
  }),
);

test(
  'contracts and assets are filtered, and a page reads only so many of them however few match',
  onNode(async ({ http, client }) => {
    for (const [name, signer] of Object.entries({ One: alice, Two: bob, Three: bob })) {
      await client.deploy({ source: `stipula ${name} { agreement (A) {} => @On }`, signer });
    }
    await client.issue({ symbol: 'gold', supply: '1', decimals: 0, signer: bob });
    const names = async (query) => new Set((await allPages(http, `/v1/contracts?${query}`)).map(({ name }) => name));
    assert.equal(await names(`deployer=${bob.address}&limit=1`), new Set(['Two', 'Three']));
    assert.equal(await names(`deployer=${bob.address}&name=Two`), new Set(['Two']));
    assert.equal(await names(`deployer=${bob.address}&name=One`), new Set());
    await withLimits({ pageItems: { most: 1 } }, async () => {
      const first = await client.assets({ issuer: bob.address });
      assert.equal([first.items, first.next], [[], 'EUR']);
      const all = await allPages(http, `/v1/assets?issuer=${bob.address}`);
      assert.equal(
        all.map(({ symbol }) => symbol),
        ['gold'],
      );
    });
  }),
);

test(
  'the validators, the members and an upgrade that is still to come can be read',
  onNode(async ({ http, client, envelope, store }) => {
    assert.is((await http('/v1/governance')).body.upgrade, null);
    const upgrade = { protocol_version: 3, height: 1_000 };
    const add_members = [alice, bob].map(({ address }) => ({ address, may_issue: address === bob.address }));
    await client.submit(envelope({ governance: { add_members, upgrade } }, [validatorKeys[0]]));
    const { validators, access } = store.genesis;
    assert.equal((await http('/v1/governance')).body, { validators, access, protocol_version: 2, upgrade, height: 1 });
    assert.equal(await allPages(http, '/v1/members?limit=1'), add_members);
  }),
);

test(
  'a page of instances ends early once it is long, and the next goes on from there',
  onNode(async ({ http, payment }) => {
    const ids = [await payment('1'), await payment('2'), await payment('3')];
    await withLimits({ pageLength: 1 }, async () => {
      assert.is((await http('/v1/instances')).body.items.length, 1);
      assert.equal(
        (await allPages(http, '/v1/instances?limit=9')).map(({ instance_id }) => instance_id),
        ids.reverse(),
      );
    });
  }),
);

test(
  'a prefix that two ids share is refused, and one that is unique says what it stands for',
  onNode(async ({ client, http, post, gift, offeredRental }) => {
    const instance = await offeredRental();
    const { contract_id, history } = await client.instance(instance);
    const [seal] = (await client.account(bob.address)).seals;
    const asked = [instance.slice(0, 9), contract_id.slice(0, 9), history[1].request_id.slice(0, 9), seal.id];
    assert.equal(await Promise.all(asked.map(async (id) => (await client.lookUp(id)).kind)), [
      'instance',
      'contract',
      'request',
      'seal',
    ]);

    const byPrefix = new Map();
    const prefixOf = ({ message }) => requestId(message).slice(0, 4);
    let twin = gift();
    for (; !byPrefix.has(prefixOf(twin)); twin = gift()) byPrefix.set(prefixOf(twin), twin);
    await post('/v1/requests?wait=20', [twin, byPrefix.get(prefixOf(twin))]);
    assert.equal(brief(await http(`/v1/requests/${prefixOf(twin)}`)), [400, 'AMBIGUOUS_ID']);
  }),
);

test(
  'status, blocks, genesis and state proofs agree',
  onNode(async ({ client, http, chainId, gift }) => {
    assert.is((await client.block(0)).state_hash, (await client.status()).state_hash);
    const receipt = await client.submit(gift());
    const [status, block] = [await client.status(), await client.block('latest')];
    assert.equal(
      [block.height, block.time, block.state_hash, block.entries],
      [1, receipt.time, status.state_hash, [receipt]],
    );
    assert.equal([chainIdOf((await http('/v1/genesis')).body), status.p2p], [chainId, ['/memory/0']]);
    const proven = async (key) =>
      checkValueProof(block.state_hash, key, (await http(`/v1/proofs/state?key=${key}`)).body.proof);
    assert.equal(
      [JSON.parse(await proven('asset/EUR')).supply_units, await proven('asset/GBP')],
      ['400100', undefined],
    );
  }),
);

test(
  'min_height waits for the block, or says that the node is behind',
  onNode(async ({ http, post, gift }) => {
    const late = await http('/v1/status?min_height=1&height_wait=0.05');
    assert.equal([...brief(late), late.headers.get('retry-after')], [503, 'NODE_BEHIND', '1']);
    const reading = http(`/v1/accounts/${carol.address}?min_height=1`);
    await until('it waits', async () => (await http('/metrics')).text.includes('stipula_waiting_clients 1'));
    await post('/v1/requests', gift());
    const { body, headers } = await reading;
    assert.equal([body.balances.EUR, body.height, headers.get('stipula-height')], ['1001.00', 1, '1']);
  }),
);

const slowDisk = { ...memoryDisk(), gate: Promise.resolve() };
slowDisk.history.sync = () => slowDisk.gate;

test(
  'nothing of a block is told before it is on the disk',
  onNode(
    async ({ http, post, store, gift }) => {
      let open;
      slowDisk.gate = new Promise((resolve) => (open = resolve));
      const told = [];
      const sending = post('/v1/requests?wait=20', gift()).then(() => told.push('receipt'));
      await until('the head has moved', () => store.head.height === 1);
      const reading = http(`/v1/accounts/${carol.address}`).then(({ body }) => told.push(body.balances.EUR));
      const [{ status }, early] = [await http('/v1/status?min_height=1&height_wait=0.2'), [...told]];
      open();
      assert.equal([status, early], [503, []]);
      await Promise.all([sending, reading]);
      assert.equal(new Set(told), new Set(['receipt', '1001.00']));
    },
    { disk: slowDisk },
  ),
);

test(
  'every error has one shape, a fitting status, and the headers that let a page read it',
  onNode(async ({ http }) => {
    const none = 'f'.repeat(64);
    for (const [path, ...expected] of [
      ['/v2/status', 404, 'UNKNOWN_ROUTE'],
      ['/v1/simulate', 405, 'WRONG_METHOD'],
      ['/v1/instances/%zz', 400, 'BAD_HTTP'],
      [`/v1/instances/${none}`, 404, 'UNKNOWN_INSTANCE'],
      ['/v1/contracts/ffff', 404, 'UNKNOWN_CONTRACT'],
      [`/v1/requests/${none}`, 404, 'UNKNOWN_REQUEST'],
      [`/v1/proofs/receipts/${none}`, 404, 'UNKNOWN_REQUEST'],
      ['/v1/assets/eur', 404, 'UNKNOWN_ASSET'],
      ['/v1/blocks/1', 404, 'UNKNOWN_BLOCK'],
      ['/v1/blocks/-1', 400, 'INVALID_PARAMETER'],
      ['/v1/accounts/alice', 400, 'INVALID_PARAMETER'],
      ['/v1/instances?limit=0', 400, 'INVALID_PARAMETER'],
      ['/v1/instances?state=a&state=b', 400, 'INVALID_PARAMETER'],
      ['/v1/events?adress=x', 400, 'INVALID_PARAMETER'],
    ]) {
      const answer = await http(path);
      assert.equal(brief(answer), expected, path);
      assert.equal(
        [Object.keys(answer.body.error), answer.headers.get('access-control-allow-origin')],
        [['code', 'message'], '*'],
      );
    }
    const preflight = await http('/v1/requests', { method: 'OPTIONS' });
    assert.equal([preflight.status, preflight.headers.get('access-control-allow-headers')], [204, '*']);
  }),
);

test(
  'no path or query makes the node fail',
  onNode(async ({ http, paidRental }) => {
    const id = await paidRental();
    const reads = ROUTES.filter(({ method, name }) => !method && name !== 'followEvents');
    const part = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.nat().map(String),
      fc.constantFrom(id, bob.address, '__proto__', '9'.repeat(14), '0'),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...reads),
      part,
      fc.nat(),
      part,
      async (route, inPath, pick, value) => {
        const names = Object.keys(route.parameters).filter(
          (name) => name !== 'wait' && !route.path.includes(`:${name}`),
        );
        const query = names.length > 0 ? `?${names[pick % names.length]}=${encodeURIComponent(value)}` : '';
        const answer = await http(route.path.replace(/:\w+/, encodeURIComponent(inPath)) + query);
        assert.ok(answer.status < 500, answer.text);
      },
    );
    await fc.assert(property, { seed: 7400, numRuns: 400 });
  }),
);

test('while a snapshot is fetched no state is read; afterwards the node says what history it lacks', async () => {
  const local = await localChain();
  const agreement = local.rentalAgreement(await local.deployRental());
  await local.commit([agreement]);
  const snapshot = await importingStore(local.store);
  const { http, close } = await serveStore(snapshot.store);
  for (const path of [
    `/v1/accounts/${bob.address}`,
    '/v1/assets',
    '/v1/events',
    '/v1/proofs/state?key=chain',
    '/health',
  ]) {
    assert.equal(brief(await http(path)), [503, 'NODE_SYNCING'], path);
  }
  const reading = http(`/v1/instances/${agreement.id}?min_height=2`);
  await snapshot.finish();
  const { state, step, history } = (await reading).body;
  assert.equal([state, step, history], ['Agreed', 1, []]);
  const { state_hash, entry_count } = (await http('/v1/blocks/2')).body;
  assert.equal([state_hash, entry_count], [local.store.head.stateHash, null]);
  for (const path of ['/v1/blocks/1', '/v1/events?from_height=1', `/v1/instances/${agreement.id}/history`]) {
    assert.equal(brief(await http(path)), [404, 'HISTORY_UNAVAILABLE'], path);
  }
  await close();
});

test('a damaged record is not served: the answer is 503 with the cause', async () => {
  const local = await localChain({}, (await localChain()).disk);
  const { http, close } = await serveStore(local.store);
  const halts = [];
  local.store.onCorruption = (error) => halts.push(error instanceof HaltError);
  local.disk.data.set('state/asset/EUR', '{}');
  assert.equal([...brief(await http('/v1/assets/EUR')), halts], [503, 'STATE_CORRUPTED', [true]]);
  await close();
});

test.run();
