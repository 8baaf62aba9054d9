import { connect } from 'node:net';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { API_LIMITS } from '../../src/api/limits.js';
import { clientKey, Quotas, Slots } from '../../src/api/quotas.js';
import { nodeError } from '../../src/node/error-codes.js';
import { rejectsCode, throwsCode } from '../support/refusals.js';
import { alice, onNode, serve, WITHOUT_QUORUM } from '../support/served-node.js';
import { until } from '../support/wait.js';

const brief = ({ status, body, headers }) => [status, body.error?.code, headers.get('retry-after')];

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
    const source = `// ${'a'.repeat(900_000)}\nstipula Long { agreement (A) {} => @On }`;
    const { contract_id } = await client.deploy({ source, signer: alice });
    const limit = API_LIMITS.unsentLength;
    API_LIMITS.unsentLength = 1_000_000;
    try {
      const idler = connect(Number(new URL(url).port), '127.0.0.1').pause();
      idler.write(`GET /v1/contracts/${contract_id} HTTP/1.1\r\nhost: node\r\n\r\n`.repeat(8));
      await until('it is refused', async () => /large answers/.test((await http('/v1/contracts')).text));
      assert.is((await http('/v1/status')).status, 200);
      idler.destroy();
      await until('it is served', async () => (await http('/v1/contracts')).status === 200);
    } finally {
      API_LIMITS.unsentLength = limit;
    }
  }),
);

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
