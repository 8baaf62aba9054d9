import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROUTES } from '../../src/api/dispatch.js';
import { startApi } from '../../src/api/server.js';
import { requestId } from '../../src/protocol/requests/request.js';
import { servedNode } from '../support/served-node.js';

const [APP, OTHER] = ['https://app.example', 'https://other.example'];
const servers = [];
let world;

/** On node:http, since fetch does not let its caller choose `Host`. */
async function serving(allowed) {
  const log = { error: (facts) => world.errors.push(facts) };
  const options = { node: world.node, host: '127.0.0.1', port: 0, log, rateLimit: false, p2pAddresses: () => [] };
  const api = await startApi({ ...options, allowed });
  servers.push(api);
  return async (path, headers, { method = 'GET', body = '' } = {}) => {
    const [response] = await once(request(api.url, { path, method, headers }).end(body), 'response');
    const isJson = response.headers['content-type']?.includes('json') && method !== 'HEAD';
    const json = isJson ? JSON.parse(await text(response)) : void response.destroy();
    return { status: response.statusCode, headers: response.headers, error: json?.error };
  };
}

test.before(async () => void (world = await servedNode()));
test.after(async () => {
  for (const api of servers) await api.close();
  await world.stop();
});

test('without a list, with an empty one and with *, every site and name is served', async () => {
  for (const allowed of [undefined, { origins: [], hosts: [] }, { origins: [APP, '*'], hosts: ['*'] }]) {
    const { status, headers } = await (await serving(allowed))('/v1/status', { origin: OTHER, host: 'any.example' });
    assert.equal([status, headers['access-control-allow-origin']], [200, '*']);
  }
});

test('another site or name is refused on every path and method, is told the setting, and learns nothing', async () => {
  const ask = await serving({ origins: [APP], hosts: ['node.example'] });
  const paths = [...ROUTES.map(({ path }) => path), '/', '/web/licenses.txt', '/nothing', '/v1/instances/%zz'];
  for (const [headers, code, setting] of [
    [{ origin: OTHER }, 'ORIGIN_NOT_ALLOWED', '--allow-origin'],
    [{ host: 'other.example', origin: 'http://other.example' }, 'HOST_NOT_ALLOWED', '--allow-host'],
  ]) {
    for (const path of paths) {
      for (const method of ['GET', 'HEAD', 'POST', 'OPTIONS']) {
        const answer = await ask(path, headers, { method });
        const told = Object.keys(answer.headers).filter((name) => /^(access-control|stipula)-/.test(name));
        assert.equal([answer.status, told], [403, []], `${method} ${path}`);
        if (method !== 'HEAD') assert.equal([answer.error.code, answer.error.message.includes(setting)], [code, true]);
      }
    }
  }
});

test("another site's POST, which needs no preflight, is not carried out", async () => {
  const ask = await serving({ origins: [APP] });
  const gift = world.gift();
  const send = (origin) =>
    ask('/v1/requests', { origin, 'content-type': 'text/plain' }, { method: 'POST', body: JSON.stringify(gift) });
  const lookUp = async () => (await ask(`/v1/requests/${requestId(gift.message)}`, {})).status;
  assert.equal([(await send(OTHER)).status, await lookUp()], [403, 404]);
  assert.equal([(await send(APP)).error, await lookUp()], [undefined, 200]);
});

test('a listed site may read answers, errors, preflights, streams and files, which caches keep apart', async () => {
  const ask = await serving({ origins: [APP] });
  for (const [path, method, status] of [
    ['/v1/status', 'GET', 200],
    ['/nothing', 'GET', 404],
    ['/v1/instances/%zz', 'GET', 400],
    ['/v1/requests', 'OPTIONS', 204],
    ['/v1/events', 'GET', 200],
    ['/web/licenses.txt', 'GET', 200],
  ]) {
    const answer = await ask(path, { origin: APP }, { method });
    assert.equal([answer.status, answer.headers['access-control-allow-origin']], [status, APP], path);
    assert.match(answer.headers.vary, /^origin\b/);
  }
});

test("an origin must match whole, and the node's own page needs no listing", async () => {
  const ask = await serving({ origins: [APP, 'self'] });
  const statusOf = async (origin, more) => (await ask('/v1/status', { host: 'node.example', origin, ...more })).status;
  const lookalikes = ['http://app.example', `${APP}:8443`, `${APP}.other.example`, 'http://node.example:81'];
  for (const origin of [...lookalikes, 'null', 'self', '']) assert.is(await statusOf(origin), 403, origin);
  assert.is(await statusOf('http://node.example', { 'sec-fetch-site': 'cross-site' }), 403);
  assert.is(await statusOf('http://node.example'), 200);
  assert.is(await statusOf('https://node.example', { host: 'node.example:443' }), 200);
  assert.is(await statusOf('https://proxy.example', { 'sec-fetch-site': 'same-origin' }), 200);
});

test('a name must match whole, in any case and on any port, and addresses and localhost need no listing', async () => {
  const ask = await serving({ hosts: ['node.example', 'self'] });
  const statusOf = async (host) => (await ask('/health', { host })).status;
  for (const host of ['node.example', 'NODE.example.:8443', 'localhost:1', '192.0.2.1:7400', '[::1]:7400'])
    assert.is(await statusOf(host), 200, host);
  for (const host of ['a.node.example', 'node.example.other', '127.0.0.1.other', 'other@node.example', 'self', '['])
    assert.is(await statusOf(host), 403, host);
});

test.run();
