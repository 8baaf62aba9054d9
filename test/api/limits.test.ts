import { once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { API_LIMITS } from '../../src/api/limits.js';
import { limitParameter, waitParameter } from '../../src/api/parameters.js';
import { clientKey, Quotas, Slots } from '../../src/api/quotas.js';
import { nodeError } from '../../src/node/error-codes.js';
import { carol } from '../support/local-chain.js';
import { rejectsCode, throwsCode } from '../support/refusals.js';
import { alice, bob, onNode, serve, withLimits, WITHOUT_QUORUM } from '../support/served-node.js';
import { until } from '../support/wait.js';

const LONG_SOURCE = `// ${'a'.repeat(900_000)}\nstipula Long { agreement (A) {} => @On }`;

const brief = ({ status, body, headers }) => [status, body.error?.code, headers.get('retry-after')];

const dial = (url) => connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
const closing = (socket) => new Promise((resolve) => socket.resume().on('close', resolve));

/** Runs `job` while the monotonic clock moves only when it is told to. */
async function withStoppedClock(job: (advance: (ms: number) => void) => unknown) {
  let now = performance.now();
  performance.now = () => now;
  try {
    await job((ms) => (now += ms));
  } finally {
    delete performance.now;
  }
}

for (const rateLimit of [true, false]) {
  test(
    `a flood from one client is ${rateLimit ? 'refused with 429 until it slows down' : 'taken where clients have no limits'}`,
    onNode(
      ({ post }) =>
        withStoppedClock(async (advance) => {
          const flood = () => post('/v1/requests', Array(API_LIMITS.batchRequests).fill(0));
          for (let sent = 0; sent < API_LIMITS.rate.burst; sent += API_LIMITS.batchRequests)
            assert.is((await flood()).status, 200);
          assert.equal(brief(await flood()), rateLimit ? [429, 'RATE_LIMITED', '1'] : [200, undefined, null]);
          advance(1_000);
          assert.is((await flood()).status, 200);
        }),
      { rateLimit },
    ),
  );
}

test(
  'one client has only so many event streams, and gets a place back when it leaves',
  onNode(
    async ({ url, http }) => {
      const streams = await Promise.all(
        Array.from({ length: API_LIMITS.eventStreams.perClient }, () => fetch(`${url}/v1/events`)),
      );
      assert.equal(brief(await http('/v1/events')), [429, 'RATE_LIMITED', '1']);
      await Promise.all(streams.map(({ body }) => body.cancel()));
      await until('all are free', async () => (await http('/metrics')).text.includes('stipula_event_streams 0'));
    },
    { rateLimit: true },
  ),
);

test(
  'large answers that nobody takes hold costly routes back, until their readers are gone',
  onNode(async ({ url, http, client }) => {
    const { contract_id } = await client.deploy({ source: LONG_SOURCE, signer: alice });
    await withLimits({ unsentLength: 1_000_000 }, async () => {
      const idler = dial(url).pause();
      idler.write(`GET /v1/contracts/${contract_id} HTTP/1.1\r\nhost: node\r\n\r\n`.repeat(8));
      await until('it is refused', async () => /large answers/.test((await http('/v1/contracts')).text));
      assert.is((await http('/v1/status')).status, 200);
      idler.destroy();
      await until('it is served', async () => (await http('/v1/contracts')).status === 200);
    });
  }),
);

test(
  'a reader that takes nothing of a large answer is cut off',
  onNode(async ({ url, http, client }) => {
    const { contract_id } = await client.deploy({ source: LONG_SOURCE, signer: alice });
    await withLimits({ stalledReaderMs: 50 }, async () => {
      const idler = dial(url).pause();
      idler.write(`GET /v1/contracts/${contract_id} HTTP/1.1\r\nhost: node\r\n\r\n`.repeat(16));
      await until('it has been answered', async () => (await http('/metrics')).text.includes('getContract'));
      // It reads nothing, so only a write can tell it that the connection is gone.
      await until('it is cut off', () => (idler.write('\r\n'), idler.destroyed));
    });
  }),
);

test(
  'bodies that are being received are bounded together, and one that breaks off gives its room back',
  onNode(({ url, post }) =>
    withLimits({ bufferedBytes: 1_000 }, async () => {
      const send = async () => brief(await post('/v1/requests', [' '.repeat(600)]));
      assert.is((await send())[0], 200);
      const dawdler = dial(url);
      dawdler.write(`POST /v1/requests HTTP/1.1\r\nhost: node\r\ncontent-length: 900\r\n\r\n${' '.repeat(600)}`);
      await until('it is refused', async () => (await send())[1] === 'NODE_BUSY');
      dawdler.destroy();
      await until('it is served', async () => (await send())[0] === 200);
    }),
  ),
);

test(
  'a connection over the limit is closed',
  onNode(({ node }) =>
    withLimits({ connections: 1 }, async () => {
      const { url, close } = await serve(node);
      const first = dial(url);
      first.write('GET /health HTTP/1.1\r\nhost: node\r\n\r\n');
      await once(first, 'data');
      await closing(dial(url));
      assert.not.ok(first.destroyed);
      await close();
    }),
  ),
);

test(
  'a sender that is too slow is told so and cut off',
  onNode(({ node }) =>
    withLimits({ receiveMs: 60 }, async () => {
      const { url, close } = await serve(node);
      const dawdler = dial(url).setEncoding('utf8');
      dawdler.write('GET /health HTTP/1.1\r\n');
      assert.match((await once(dawdler, 'data'))[0], /^HTTP\/1.1 408 .*BAD_HTTP/s);
      await close();
    }),
  ),
);

test(
  'an array that would be too many receipts to wait for is refused before any of it is taken',
  onNode(
    ({ node, post, gift }) =>
      withLimits({ waitedReceipts: 3 }, async () => {
        void post('/v1/requests?wait=100', [gift(), gift()]).catch(() => undefined);
        await until('they are taken', () => node.status().pending === 2);
        assert.equal(brief(await post('/v1/requests?wait=100', [gift(), gift()])), [503, 'NODE_BUSY', '1']);
        assert.is(node.status().pending, 2);
        assert.is((await post('/v1/requests', [gift(), gift()])).status, 202);
      }),
    WITHOUT_QUORUM,
  ),
);

test(
  'waits and exports take a place, and a large body and a costly route count for more',
  onNode(async ({ node, paidRental }) => {
    const instance = await paidRental();
    const none = { perClient: 0 };
    await withLimits(
      { waitingClients: none, exports: none, rate: { burst: 100, perSecond: 0, perCostlyMs: 0 } },
      async () => {
        const { http, post, close } = await serve(node, { rateLimit: true });
        for (const path of ['/health?min_height=99', `/v1/requests/${'0'.repeat(64)}?wait=9`]) {
          assert.match((await http(path)).body.error.message, '0 waiting requests');
        }
        assert.match((await http(`/v1/proofs/instances/${instance}`)).body.error.message, '0 exports');
        const withUnits = (units) => post('/v1/requests', [' '.repeat(units * API_LIMITS.rate.bytesPerUnit)]);
        assert.is((await withUnits(100)).status, 429);
        const statuses = [];
        for (let asked = 0; asked < 10; asked++) statuses.push((await http('/v1/blocks/0')).status);
        assert.equal([statuses[0], statuses[9]], [200, 429]);
        await close();
      },
    );
  }),
);

test(
  'a trace that is too long says where to go on, and the client goes on',
  onNode(async ({ http, client, paidRental }) => {
    await paidRental();
    await paidRental();
    await client.warp({ by: '2h' });
    const [change] = (await client.account(bob.address)).seals;
    const paid = (await client.account(alice.address)).seals.find(({ amount }) => amount === '12.00');
    const whole = await client.traceSeal(change.id);
    await withLimits({ sealsTraced: 1 }, async () => {
      const { seals, untraced } = (await http(`/v1/seals/${change.id}/trace`)).body;
      assert.equal([seals, untraced], [[whole.seals[0]], [whole.seals[1].id]]);
      assert.equal(await client.traceSeal(change.id), whole);
    });
    await withLimits({ stepsTraced: 1 }, async () => {
      const { seals, untraced } = (await http(`/v1/seals/${paid.id}/trace`)).body;
      assert.equal([seals.length, untraced], [1, seals[0].from]);
    });
  }),
);

test('a wait or a page that is asked to be longer than the limit is cut to it', () => {
  assert.equal([waitParameter.parse('121'), limitParameter.parse('501')], [120, 500]);
});

test('places are bounded in all and by client, and come back after a failure', async () => {
  const slots = new Slots({ total: 2, perClient: 1 }, 'places');
  let fail;
  const held = new Promise((_, reject) => (fail = reject));
  const jobs = [slots.during('a', () => held), slots.during('b', () => held)];
  await rejectsCode(
    slots.during('a', () => held),
    'RATE_LIMITED',
  );
  await rejectsCode(
    slots.during('c', () => held),
    'NODE_BUSY',
  );
  fail(new Error('Over.'));
  await Promise.allSettled(jobs);
  assert.is(await slots.during('a', async () => slots.used), 1);
});

test('costly work gets half of the time at most, and counts against the client that asked for it', () =>
  withStoppedClock((advance) => {
    const quotas = new Quotas();
    const work = (client) => quotas.timed(client, () => advance(2_000));
    work('greedy');
    throwsCode(() => quotas.charge('greedy', 1), 'RATE_LIMITED');
    quotas.charge('modest', 1);
    work(undefined);
    work(undefined);
    throwsCode(() => work(undefined), 'NODE_BUSY');
    advance(4_000);
    work(undefined);
  }));

test('a client is an IPv4 address or an IPv6 /64', () => {
  assert.equal(
    ['192.0.2.1', '::ffff:192.0.2.1', '2001:db8::1', '2001:db8:0:0:ffff::2', '2001:db8:0:1::1'].map(clientKey),
    ['192.0.2.1', '192.0.2.1', '2001:db8:0:0', '2001:db8:0:0', '2001:db8:0:1'],
  );
});

test(
  'a full node leaves a long array unread, and still reads a short one, a request alone and governance',
  onNode(async ({ node, gift, envelope }) => {
    const { post, close } = await serve(Object.assign(Object.create(node), { isFull: () => true }));
    const gifts = (count) => Array.from({ length: count }, () => gift());
    assert.equal(brief(await post('/v1/requests', gifts(100))), [503, 'NODE_BUSY', '1']);
    assert.is(node.status().pending, 0);
    const governance = envelope({ governance: { remove_members: [carol.address] } });
    for (const body of [
      gifts(4),
      { ...gift(), attachments: { note: 'x'.repeat(20_000) } },
      [...gifts(100), governance],
    ]) {
      assert.is((await post('/v1/requests', body)).status, 202);
    }
    await close();
  }, WITHOUT_QUORUM),
);

test(
  "the node's own limits reach the client with a time to try again, and a bug tells it nothing",
  onNode(async ({ node, gift }) => {
    let thrown;
    const submit = () => {
      throw thrown;
    };
    const { post, errors, close } = await serve(Object.assign(Object.create(node), { submit }));
    for (const [code, status] of Object.entries({ MEMPOOL_FULL: 503, TOO_MANY_PENDING: 429, NODE_STOPPED: 503 })) {
      thrown = nodeError(code);
      assert.equal(brief(await post('/v1/requests', gift())), [status, code, '1']);
    }
    thrown = new TypeError('A secret.');
    const answer = await post('/v1/requests', gift());
    assert.equal(
      [...brief(answer), answer.text.includes('secret'), errors.length],
      [500, 'INTERNAL_ERROR', null, false, 1],
    );
    await close();
  }, WITHOUT_QUORUM),
);

test.run();
