import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  createClient,
  OutcomeUnknownError,
  RefusedError,
  requestId,
  UnavailableError,
} from '../../src/client/index.js';
import { closedPort, httpProxy, lyingProxy } from '../support/http-proxy.js';
import { rejectsCode } from '../support/refusals.js';
import { alice, bob, carol, failureOf, onNode, servedNode, WITHOUT_QUORUM } from '../support/served-node.js';

const gift = { account: carol.address, amount: '1', symbol: 'EUR' };
const carolHas = async (client) => (await client.account(carol.address)).balances.EUR;
const refusal = (chainId, status, code, more = {}) => ({
  status,
  headers: { 'stipula-chain': chainId, 'stipula-height': '0', ...more },
  body: { error: { code, message: 'No.' } },
});

test('with no node the client gives up soon, and says that nothing answers', async () => {
  const error = await failureOf(createClient({ nodes: await closedPort(), timeoutMs: 600_000 }).faucet(gift));
  assert.instance(error, UnavailableError);
  assert.equal([error.code, /nothing listens there/.test(error.message)], ['NODE_UNREACHABLE', true]);
});

test('options that cannot work are refused at once', () => {
  for (const options of [
    { nodes: [] },
    { nodes: 'ftp://a' },
    { nodes: 'a', chainId: 'abc' },
    { nodes: 'a', timeoutMs: NaN },
  ]) {
    assert.throws(
      () => createClient(options),
      (error) => error.code === 'INVALID_OPTION',
    );
  }
});

test(
  'the client passes over a dead node, a frozen one and a web server, and stays with the one that works',
  onNode(async ({ url }) => {
    const frozen = await httpProxy(url, () => undefined);
    const stranger = await httpProxy(url, () => ({ status: 200, headers: {}, body: 'Welcome' }));
    const client = createClient({ nodes: [await closedPort(), frozen.url, stranger.url, url] });
    await client.faucet(gift);
    assert.is(await carolHas(client), '1001.00');
    assert.equal([frozen.asked.length, stranger.asked.length], [1, 1]);
    await frozen.close();
  }),
);

test(
  'a request whose answer is lost is sent again through another node, and takes effect once',
  onNode(async ({ url }) => {
    const forgetful = await httpProxy(url, async ({ method, forward, response }) => {
      const answer = await forward();
      return method === 'POST' ? void response.destroy() : answer;
    });
    const client = createClient({ nodes: [forgetful.url, url] });
    assert.is((await client.faucet(gift)).status, 'applied');
    assert.is(await carolHas(client), '1001.00');
    assert.ok(forgetful.asked.some((line) => line.startsWith('POST')));
  }),
);

test(
  'a refusal after an answer was lost is not taken for the outcome',
  onNode(async ({ url, chainId, client, gift }) => {
    let posts = 0;
    const moody = await httpProxy(url, async ({ forward, response }) => {
      if (posts++ > 0) return refusal(chainId, 400, 'EXPIRED');
      await forward();
      return void response.destroy();
    });
    const request = gift();
    const error = await failureOf(createClient({ nodes: moody.url }).submit(request));
    assert.instance(error, OutcomeUnknownError);
    assert.is(error.requestId, requestId(request.message));
    assert.is((await client.wait(error.requestId)).status, 'applied');
  }),
);

test(
  'without a quorum the outcome is unknown, and the error carries the id',
  onNode(async ({ client }) => {
    const error = await failureOf(client.faucet({ ...gift, timeoutMs: 200 }));
    assert.instance(error, OutcomeUnknownError);
    assert.equal(error.toJSON(), { code: 'TIMEOUT', message: error.message, request_id: error.requestId });
    assert.is((await client.requestStatus(error.requestId)).status, 'pending');
    assert.instance(await failureOf(client.wait('a'.repeat(64), { timeoutMs: 100 })), OutcomeUnknownError);
  }, WITHOUT_QUORUM),
);

test(
  'a busy node is asked again after the time that it names',
  onNode(async ({ url, chainId, gift }) => {
    const times = [];
    const busy = await httpProxy(url, ({ method, forward }) => {
      const isFirst = method === 'POST' && times.push(performance.now()) === 1;
      return isFirst ? refusal(chainId, 503, 'MEMPOOL_FULL', { 'retry-after': '1' }) : forward();
    });
    assert.is((await createClient({ nodes: busy.url }).submit(gift())).status, 'applied');
    assert.ok(times[1] - times[0] >= 990);

    const full = await httpProxy(url, () => refusal(chainId, 503, 'MEMPOOL_FULL'));
    const error = await failureOf(createClient({ nodes: full.url, timeoutMs: 100 }).submit(gift()));
    assert.equal([error instanceof UnavailableError, error.code], [true, 'MEMPOOL_FULL']);
  }),
);

test(
  'a client never reads older state than it has seen, nor does the next one that shares its heights',
  onNode(async ({ url, http, chainId }) => {
    const old = await http(`/v1/accounts/${carol.address}`);
    const lagging = await httpProxy(url, () => ({ ...old, headers: Object.fromEntries(old.headers) }));
    const heights = new Map();
    await createClient({ nodes: url, heightStore: heights }).faucet(gift);
    assert.equal([...heights], [[chainId, 1]]);

    const options = { heightStore: heights, verify: false };
    assert.is(await carolHas(createClient({ nodes: lagging.url, verify: false })), '1000.00');
    assert.is(await carolHas(createClient({ nodes: [lagging.url, url], ...options })), '1001.00');
    assert.match(lagging.asked.at(-1), 'min_height=1');
    await rejectsCode(carolHas(createClient({ nodes: lagging.url, timeoutMs: 100, ...options })), 'NODE_BEHIND');
  }),
);

test(
  'a true proof of an old balance is not taken under a new height',
  onNode(async ({ url, http, client }) => {
    await client.faucet(gift);
    const old = await http(`/v1/proofs/accounts/${carol.address}`);
    const liar = await lyingProxy(url, '/proofs/accounts', (body) => Object.assign(body, old.body));
    const fooled = createClient({ nodes: liar.url });
    await fooled.faucet(gift);
    await rejectsCode(carolHas(fooled), 'INVALID_PROOF', 'old height 1');
  }),
);

test(
  'a false balance is noticed, however it is made up, and the next node is asked',
  onNode(async ({ url, client }) => {
    await client.faucet(gift);
    const lies = {
      'a richer seal': ({ seals: [{ values }] }) => (values[0] = values[0].replace('"units":"', '"units":"9')),
      'a seal left out': ({ seals: [{ values }] }) => values.pop(),
      'no seals': (body) => (body.seals = []),
      'other decimals': ({ assets: [{ proof }] }) => (proof.values[0] = proof.values[0].replace(':2,', ':0,')),
      'no assets': (body) => (body.assets = []),
      'another state hash': ({ certified }) => (certified.header.state_hash = '0'.repeat(64)),
      'no signature': ({ certified }) => (certified.certificate.signatures = []),
      nonsense: (body) => (body.certified = 7),
    };
    for (const [name, lie] of Object.entries(lies)) {
      const liar = await lyingProxy(url, '/proofs/accounts', lie);
      const error = await failureOf(carolHas(createClient({ nodes: liar.url })));
      assert.is(error.code, 'INVALID_PROOF', name);
      assert.is(await carolHas(createClient({ nodes: [liar.url, url] })), '1001.00', name);
    }
  }),
);

test(
  'a node cannot make a client pay twice by saying that its payment failed',
  onNode(async ({ url, client, offeredRental }) => {
    const instance = await offeredRental();
    const liar = await httpProxy(url, async ({ method, url, forward }) => {
      const answer = await forward();
      const receipt = method === 'POST' ? answer.body : url.pathname.includes('/receipts/') && answer.body.receipt;
      if (receipt)
        Object.assign(receipt, { status: 'failed', effects: [], error: { code: 'SEAL_UNAVAILABLE', message: '' } });
      return answer;
    });
    const call = { instance, function: 'pay', payments: { money: '12' }, signer: bob };
    const error = await failureOf(createClient({ nodes: liar.url }).call(call));
    assert.equal([error instanceof OutcomeUnknownError, error.code], [true, 'INVALID_PROOF']);
    assert.is(liar.asked.filter((line) => line.startsWith('POST')).length, 1);
    assert.is((await client.wait(error.requestId)).state, 'InUse');
  }),
);

test(
  'a request is not said to be applied without a proof, however little the node says of it',
  onNode(async ({ url, chainId }) => {
    const request_id = 'a'.repeat(64);
    const liar = await httpProxy(url, ({ url, forward }) =>
      url.pathname.includes('/proofs/')
        ? forward()
        : { ...refusal(chainId, 200, ''), body: { request_id, status: 'applied', height: 1 } },
    );
    await rejectsCode(createClient({ nodes: liar.url }).requestStatus(request_id), 'INVALID_PROOF');
  }),
);

test(
  'a node that halts after it took a request leaves the outcome unknown',
  onNode(async ({ url, chainId, client, gift }) => {
    const halting = await httpProxy(url, async ({ forward }) => {
      await forward();
      return refusal(chainId, 503, 'STATE_CORRUPTED');
    });
    const error = await failureOf(createClient({ nodes: halting.url }).submit(gift(), { timeoutMs: 500 }));
    assert.instance(error, OutcomeUnknownError);
    assert.is((await client.wait(error.requestId)).status, 'applied');
  }),
);

test(
  'a store of heights that fails hides neither a receipt nor the id of a request that was sent',
  onNode(async ({ url, client, gift }) => {
    const fail = () => assert.unreachable('The disk is full.');
    const unwritable = createClient({ nodes: url, heightStore: { get: () => undefined, set: fail } });
    assert.is((await unwritable.submit(gift())).status, 'applied');
    const error = await failureOf(createClient({ nodes: url, heightStore: { get: fail, set: fail } }).submit(gift()));
    assert.instance(error, OutcomeUnknownError);
    assert.is((await client.wait(error.requestId)).status, 'applied');
  }),
);

test(
  'other code for a contract id, another instance for a prefix and a false genesis are noticed',
  onNode(async ({ url, client, offeredRental, rentalTerms }) => {
    const through = async (part, lie) => createClient({ nodes: (await lyingProxy(url, part, lie)).url });
    const recoded = await through('/contracts/', (body) => (body.source += '// As agreed.'));
    await rejectsCode(recoded.agree({ ...(await rentalTerms()), signers: [alice, bob] }), 'INVALID_PROOF');
    const [instance, other] = [await offeredRental(), await client.instance(await offeredRental())];
    const swapped = await through('/instances/', (body) => Object.assign(body, other));
    await rejectsCode(
      swapped.call({ instance: instance.slice(0, 12), function: 'withdraw', signer: alice }),
      'INVALID_PROOF',
    );
    const refounded = await through('/genesis', (body) => (body.validators[0].public_key = alice.publicKey));
    await rejectsCode(carolHas(refounded), 'INVALID_PROOF', 'genesis');
  }),
);

test(
  'a false height is never stored, and is forgotten once its node is caught lying',
  onNode(async ({ url, client }) => {
    await client.faucet(gift);
    const boaster = await httpProxy(url, async ({ url, forward }) => {
      url.search = '';
      const answer = await forward();
      return { ...answer, headers: { ...answer.headers, 'stipula-height': '999999' } };
    });
    const heights = new Map();
    const wary = createClient({ nodes: [boaster.url, url], heightStore: heights });
    await wary.status();
    assert.is(await carolHas(wary), '1001.00');
    assert.equal([wary.height, ...heights.values()], [1, 1]);
  }),
);

test(
  'a client keeps to its chain',
  onNode(async ({ url, chainId }) => {
    const other = await servedNode({ genesis: { name: 'other' } });
    const error = await failureOf(createClient({ nodes: other.url, chainId }).faucet(gift));
    assert.equal([error instanceof RefusedError, error.code], [true, 'WRONG_CHAIN']);
    await createClient({ nodes: [other.url, url], chainId }).faucet(gift);
    assert.is(other.store.head.height, 0);
    await other.stop();
  }),
);

test.run();
