import fc from 'fast-check';
import { once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { API_LIMITS } from '../../src/api/limits.js';
import { Pacer } from '../../src/api/pacer.js';
import { developmentSigner } from '../../src/client/index.js';
import { requestId } from '../../src/protocol/requests/request.js';
import { alice, bob } from '../support/local-chain.js';
import { carol, failureOf, onNode, serve, withLimits, WITHOUT_QUORUM } from '../support/served-node.js';
import { until } from '../support/wait.js';

const brief = ({ status, body }) => [status, body.error?.code ?? body.status];

test(
  'a request is pending with 202, has its receipt with 200, and gives the same one when it is sent again',
  onNode(async ({ post, http, gift }) => {
    const [first, second] = [gift(), gift()];
    const request_id = requestId(first.message);
    const taken = await post('/v1/requests', first);
    assert.equal([taken.status, taken.body], [202, { request_id, status: 'pending' }]);
    assert.equal(brief(await http(`/v1/requests/${request_id}?wait=20`)), [200, 'applied']);
    assert.equal((await http(`/v1/requests/${request_id.slice(0, 6)}/signed`)).body, first);

    const waited = await post('/v1/requests?wait=20', second);
    assert.equal([...brief(waited), waited.headers.get('stipula-height')], [200, 'applied', '2']);
    assert.is((await post('/v1/requests', second)).text, waited.text);
    assert.is((await http(`/v1/accounts/${carol.address}`)).body.balances.EUR, '1002.00');
  }),
);

test(
  'an array is answered in order, and one bad request does not spoil the others',
  onNode(async ({ post, gift, envelope }) => {
    const twice = gift();
    const issue = { issuer: alice.address, symbol: 'EUR', decimals: 0, supply: '1' };
    const batch = [
      twice,
      7,
      envelope({ issue }),
      envelope({ issue }, [alice]),
      twice,
      ...Array.from({ length: 495 }, () => gift()),
    ];
    const { status, body } = await post('/v1/requests?wait=20', batch);
    assert.equal(
      [status, ...body.slice(0, 5).map((each) => `${each.status} ${each.error?.code}`)],
      [
        200,
        'applied undefined',
        'undefined INVALID_REQUEST',
        'undefined MISSING_SIGNATURE',
        'failed SYMBOL_TAKEN',
        'applied undefined',
      ],
    );
    assert.equal(
      body.map(({ request_id }) => request_id),
      batch.map(({ message }) => message && requestId(message)),
    );
    assert.equal(brief(await post('/v1/requests', [...batch, gift()])), [413, 'BATCH_TOO_LARGE']);
    assert.equal((await post('/v1/requests?wait=1', [])).body, []);
  }),
);

/** Protocol 2 would cut the texts of such calls. */
const UNCUT = { genesis: { protocol_version: 1 } };

/** Gives a function that writes a call whose receipt has 800 KB. */
async function loudCalls({ client, envelope }) {
  const source = `stipula Loud { agreement (A) {} => @On  @On A: say(word)[] { ${'word -> A '.repeat(50)} } => @On }`;
  const signer = await developmentSigner('alice');
  const { contract_id: contract } = await client.deploy({ source, signer });
  const { instance_id } = await client.agree({ contract, parties: { A: alice.address }, signers: [signer] });
  const call = { contract_instance_id: instance_id, function: 'say', caller: alice.address };
  return () => envelope({ call: { ...call, arguments: { word: 'a'.repeat(16_000) } } }, [alice]);
}

test(
  'the answer to an array stays bounded, however large its receipts are, and more so while others lie unread',
  onNode(async (world) => {
    const batch = Array(30).fill((await loudCalls(world))());
    const { body, text } = await world.post('/v1/requests?wait=20', batch);
    assert.equal(
      [body[0].status, body[29]],
      ['applied', { request_id: body[0].request_id, status: 'included', height: 3 }],
    );
    assert.ok(text.length < API_LIMITS.batchAnswerLength + 1024 * 1024);
    await withLimits({ unsentLength: 0 }, async () => {
      assert.equal((await world.post('/v1/requests', batch)).body, [body[0], ...Array(29).fill(body[29])]);
    });
  }, UNCUT),
);

test(
  'a block in the middle of an array is not missed, and it is still the last receipts that give way',
  onNode(async (world) => {
    const loud = await loudCalls(world);
    const [first, second] = [loud(), loud()];
    const taken = new Set();
    const rest = Object.getOwnPropertyDescriptor(Pacer.prototype, 'rest');
    // Whatever has been taken is committed before the next request is read.
    Pacer.prototype.rest = () => until('all is committed', () => world.node.status().height === 2 + taken.size);
    const submit = (request) => (taken.add(request.id), world.node.submit(request));
    const { post, close } = await serve(Object.assign(Object.create(world.node), { submit }));
    await withLimits({ sliceMs: 0, batchAnswerLength: 1_000_000 }, async () => {
      const { status, body } = await post('/v1/requests', [first, second, first, first, second]);
      assert.equal(
        [status, ...body.map((each) => `${each.status} ${each.height}`)],
        [200, 'applied 3', 'applied 4', 'included 3', 'included 3', 'included 4'],
      );
    }).finally(() => Object.defineProperty(Pacer.prototype, 'rest', rest));
    await close();
  }, UNCUT),
);

test(
  'whoever waits for a request is told as soon as it has expired',
  onNode(async ({ node, gift }) => {
    const statusOf = (request_id) => ({ request_id, status: 'expired' });
    const expiring = await serve(Object.assign(Object.create(node), { statusOf }));
    assert.equal(brief(await expiring.post('/v1/requests?wait=120', gift())), [200, 'expired']);
    const error = await failureOf(expiring.client.submit(gift()));
    assert.equal([error.name, error.code], ['RefusedError', 'EXPIRED']);
    await expiring.close();
  }, WITHOUT_QUORUM),
);

test(
  'a node that lacks the blocks in which an expired request may be does not say to write a new one',
  onNode(async ({ node, store, client, envelope, gift }) => {
    await client.submit(gift());
    const late = envelope({ warp: { by_ms: 1 } }, [], { expires: store.head.time + 1 });
    await until('it has expired', () => node.timeMs() > store.head.time);
    const like = (original, changes) => Object.create(original, Object.getOwnPropertyDescriptors(changes));
    const young = like(node, { store: like(store, { firstHeight: 2 }) });
    const lagging = like(node, {
      status: () => ({ ...node.status(), health: 'syncing' }),
      horizonMs: () => store.head.time,
    });
    for (const lacking of [young, lagging]) {
      const served = await serve(lacking);
      const error = await failureOf(served.client.submit(late));
      assert.equal([error.name, error.code], ['OutcomeUnknownError', 'HISTORY_UNAVAILABLE']);
      await served.close();
    }
    await client.warp({ by: '31D' });
    const { post, close } = await serve(young);
    const recent = envelope({ warp: { by_ms: 1 } }, [], { expires: node.timeMs() - 6_000 });
    assert.equal(brief(await post('/v1/requests', recent)), [400, 'EXPIRED']);
    await close();
  }),
);

test(
  'a request that has only just expired is refused once no block can take it any more',
  onNode(async ({ node, post, envelope }) => {
    await until('its time has moved on', () => node.timeMs() > node.store.head.time + 1);
    const expires = node.timeMs() - 1;
    assert.ok(node.horizonMs() < expires);
    assert.equal(brief(await post('/v1/requests', envelope({ warp: { by_ms: 1 } }, [], { expires }))), [
      400,
      'EXPIRED',
    ]);
    assert.ok(node.horizonMs() >= expires);
  }),
);

test(
  'a node that hears no quorum does not call a request expired either',
  onNode(async ({ node, post, envelope }) => {
    await until('its time has moved on', () => node.timeMs() > node.store.head.time + 1);
    const expiring = (expires) => post('/v1/requests', envelope({ warp: { by_ms: 1 } }, [], { expires }));
    assert.equal(brief(await expiring(node.timeMs() - 1)), [404, 'HISTORY_UNAVAILABLE']);
    assert.equal(brief(await expiring(node.store.head.time)), [400, 'EXPIRED']);
  }, WITHOUT_QUORUM),
);

test(
  'a wait that runs out says pending, and so does one that the server ends by closing',
  onNode(async ({ node, post, gift }) => {
    assert.equal(brief(await post('/v1/requests?wait=0.1', gift())), [202, 'pending']);
    const closing = await serve(node);
    const waiting = closing.post('/v1/requests?wait=100', gift());
    await until('it is taken', () => node.status().pending === 2);
    await closing.close();
    assert.equal(brief(await waiting), [202, 'pending']);
  }, WITHOUT_QUORUM),
);

test(
  'a client that hangs up is no longer waited for',
  onNode(async ({ http, gift }) => {
    const waiting = async (count) => (await http('/metrics')).text.includes(`stipula_waiting_clients ${count}\n`);
    const aborter = new AbortController();
    const asking = http('/v1/requests?wait=100', {
      method: 'POST',
      body: JSON.stringify(gift()),
      signal: aborter.signal,
    });
    await until('it waits', () => waiting(1));
    aborter.abort();
    await asking.catch(() => undefined);
    assert.ok(await until('it is forgotten', () => waiting(0)));
  }, WITHOUT_QUORUM),
);

test(
  'a body is read whatever type it claims and however it was saved',
  onNode(async ({ http, gift }) => {
    for (const type of [
      'application/x-www-form-urlencoded',
      'application/json; charset=utf-8',
      'text/plain',
      'no type',
    ]) {
      const send = (body) => http('/v1/requests', { method: 'POST', headers: { 'content-type': type }, body });
      assert.equal(brief(await send(JSON.stringify(gift()))), [202, 'pending'], type);
      assert.equal(brief(await send('{"message":')), [400, 'INVALID_JSON'], type);
      assert.equal(brief(await send('')), [400, 'INVALID_JSON'], type);
    }
    const utf16 = Buffer.from(`\ufeff${JSON.stringify({ ...gift(), attachments: { note: 'é' } }, null, 2)}`, 'utf16le');
    assert.equal(brief(await http('/v1/requests', { method: 'POST', body: utf16 })), [202, 'pending']);
  }),
);

test(
  'each kind of bad request has its code and a fitting status, and changes nothing',
  onNode(async ({ http, store, envelope, gift }) => {
    const mint = { mint: { issuer: alice.address, symbol: 'EUR', amount: '1' } };
    const signed = envelope(mint, [alice]);
    const text = JSON.stringify(gift());
    const huge = ' '.repeat(API_LIMITS.bodyBytes + 1);
    for (const [body, ...expected] of [
      [envelope(mint, [alice, bob]), 400, 'UNEXPECTED_SIGNATURE'],
      [{ ...signed, message: { ...signed.message, nonce: 'other' } }, 400, 'BAD_SIGNATURE'],
      [envelope(mint, [alice], { chain_id: 'other' }), 400, 'WRONG_CHAIN'],
      [envelope(mint, [alice], { expires: 1 }), 400, 'EXPIRED'],
      [null, 400, 'INVALID_REQUEST'],
      ['request.json', 400, 'INVALID_JSON'],
      [text.replace('"nonce"', '"nonce":"a","nonce"'), 400, 'INVALID_JSON'],
      [text.replace('"1"', '0.1'), 400, 'INVALID_JSON'],
      ['['.repeat(100_000) + ']'.repeat(100_000), 400, 'INVALID_JSON'],
      [huge, 413, 'BODY_TOO_LARGE'],
    ]) {
      const sent = typeof body === 'string' ? body : JSON.stringify(body);
      assert.equal(brief(await http('/v1/requests', { method: 'POST', body: sent })), expected);
    }
    const chunked = { method: 'POST', body: new Blob([huge, huge]).stream(), duplex: 'half' };
    assert.equal(brief(await http('/v1/requests', chunked)), [413, 'BODY_TOO_LARGE']);
    assert.is(store.head.height, 0);
  }),
);

test(
  'what is not HTTP gets an error of the usual shape',
  onNode(async ({ url }) => {
    const socket = connect(Number(new URL(url).port), '127.0.0.1').end('Good morning\r\n\r\n');
    const [answer] = await once(socket.setEncoding('utf8'), 'data');
    assert.match(answer, /^HTTP\/1.1 400 /);
    assert.is(JSON.parse(answer.split('\r\n\r\n')[1]).error.code, 'BAD_HTTP');
  }),
);

test(
  'a dry run needs no signature, shows effects or the refusal, and keeps nothing',
  onNode(async ({ post, store, envelope, offeredRental }) => {
    const contract_instance_id = await offeredRental();
    const { stateHash } = store.head;
    const withdraw = (caller) => ({ call: { contract_instance_id, function: 'withdraw', caller: caller.address } });
    const { body } = await post('/v1/simulate', envelope(withdraw(alice)));
    assert.equal(
      [body.status, body.state, body.effects, body.height],
      ['applied', 'Withdrawn', body.receipt.effects, 3],
    );
    assert.equal(brief(await post('/v1/simulate', withdraw(bob))), [200, 'WRONG_PARTY']);
    assert.equal(brief(await post('/v1/simulate', envelope(withdraw(alice), [], { chain_id: 'x' }))), [
      400,
      'WRONG_CHAIN',
    ]);
    assert.is(store.head.stateHash, stateHash);
  }),
);

test(
  'no body makes the node fail: random bytes, random JSON, and good requests with one member replaced',
  onNode(async ({ client, http, envelope, gift, offeredRental, rentalTerms }) => {
    const { contract: contract_id, ...terms } = await rentalTerms();
    const payments = { money: { amount: '12', seals: ['0'.repeat(64)] } };
    const call = { contract_instance_id: await offeredRental(), function: 'pay', caller: bob.address, payments };
    const good = [gift(), envelope({ call }, [bob]), envelope({ agreement: { contract_id, ...terms } }, [alice, bob])];
    const pathsIn = (value, path = []) =>
      Object.entries(typeof value === 'object' ? value : {}).flatMap(([name, member]) => [
        [...path, name],
        ...pathsIn(member, [...path, name]),
      ]);
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.string({ unit: 'binary' }),
      fc.constantFrom('constructor', '1e400', '-0', 2 ** 53),
    );
    const spoiled = fc.tuple(fc.constantFrom(...good), fc.nat(), odd).map(([request, pick, value]) => {
      const [copy, paths] = [structuredClone(request), pathsIn(request)];
      const path = paths[pick % paths.length];
      path.slice(0, -1).reduce((holder, name) => holder[name], copy)[path.at(-1)] = value;
      return JSON.stringify(copy);
    });
    const bodies = fc.oneof(fc.uint8Array(), fc.json(), { arbitrary: spoiled, weight: 6 });
    const property = fc.asyncProperty(fc.constantFrom('/v1/requests', '/v1/simulate'), bodies, async (path, body) => {
      const answer = await http(path, { method: 'POST', body });
      assert.ok(answer.status < 500, answer.text);
      if (answer.status >= 400) assert.match(`${answer.body.error.code} ${answer.body.error.message}`, /^[A-Z_]+ \S/);
    });
    await fc.assert(property, { seed: 7400, numRuns: 600 });
    assert.is((await client.submit(gift())).status, 'applied');
  }),
);

test.run();
