// What a real proxy cannot be made to do on cue. test/long/nginx.long.ts has the rest.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, OutcomeUnknownError, UnavailableError } from '../../src/client/index.js';
import { retryAfterMsOf } from '../../src/client/connection/node-fault.js';
import { User } from '../support/command.js';
import { closedPort, httpProxy } from '../support/http-proxy.js';
import { bob, failureOf, onNode } from '../support/served-node.js';

const own = (status: number, headers = {}) => ({ status, headers, body: 'From the proxy' });

test(
  'a payment whose answers a proxy replaces by errors is made once',
  onNode(async ({ url, client, payment }) => {
    const instance = await payment('5');
    const statuses = { POST: [502, 503, 504, 429], GET: [429, 502, 503, 504] };
    const proxy = await httpProxy(url, async ({ method, url, forward }) => {
      const answer = await forward();
      const status = (method === 'POST' || url.pathname.includes('/receipts/')) && statuses[method].shift();
      return status ? own(status) : answer;
    });
    const call = { instance, function: 'pay', payments: { money: '5' }, signer: bob };
    assert.is((await createClient({ nodes: proxy.url }).call(call)).status, 'applied');
    assert.equal([statuses, (await client.account(bob.address)).balances.EUR], [{ POST: [], GET: [] }, '995.00']);
  }),
);

test(
  'when time runs out, only a write that the proxy refused is said not to have been sent',
  onNode(async ({ url, gift }) => {
    for (const status of [401, 403, 429, 303, 500, 502, 503, 504]) {
      const proxy = await httpProxy(url, () => own(status));
      const error = await failureOf(createClient({ nodes: proxy.url, timeoutMs: 100 }).submit(gift()));
      assert.instance(error, [401, 403].includes(status) ? UnavailableError : OutcomeUnknownError, `${status}`);
      assert.match(error.message, `${status}`);
    }
    let posts = 0;
    const fickle = await httpProxy(url, () => own(posts++ === 0 ? 504 : 401));
    assert.instance(await failureOf(createClient({ nodes: fickle.url }).submit(gift())), OutcomeUnknownError);
  }),
);

test(
  'a proxy is left alone for as long as it asks, also while another node is tried again and again',
  onNode(async ({ url }) => {
    const dead = await closedPort();
    const askers = [
      (nodes) => createClient({ nodes }).status(),
      (nodes) => new User().json('status', '--node', `${nodes}`),
    ];
    const tries = askers.map(async (ask) => {
      const times = [];
      const proxy = await httpProxy(url, ({ forward }) =>
        times.push(performance.now()) === 1 ? own(429, { 'retry-after': '1' }) : forward(),
      );
      assert.is((await ask([proxy.url, dead])).height, 0);
      assert.ok(times[1] - times[0] >= 1000);
    });
    await Promise.all(tries);
  }),
);

test(
  'a proxy that asks for more time than there is gets one question, and the next node is asked at once',
  onNode(async ({ url }) => {
    const proxy = await httpProxy(url, () => own(429, { 'retry-after': '3600' }));
    const error = await failureOf(createClient({ nodes: proxy.url, timeoutMs: 600_000 }).status());
    assert.equal([error.code, proxy.asked.length], ['RATE_LIMITED', 1]);
    assert.match(error.message, 'asks to wait 3600 s');
    await new User().fails(3, 'RATE_LIMITED', 'status', '--node', proxy.url, '--timeout', '600');
    await new User().json('status', '--node', `${proxy.url},${url}`);
  }),
);

test('Retry-After is seconds, or a date by the clock of whoever sent it', () => {
  const date = 'Fri, 01 Jan 1999 00:00:00 GMT';
  const waits = ['2', 'Fri, 01 Jan 1999 00:00:07 GMT', 'Thu, 01 Jan 1998 00:00:00 GMT', 'soon', ''].map((text) =>
    retryAfterMsOf(new Headers({ date, 'retry-after': text })),
  );
  assert.equal(waits, [2000, 7000, 0, 0, 0]);
});

test(
  'a redirect is followed where that keeps the request as it is, and never with a login',
  onNode(async ({ url, gift }) => {
    const moved = (status, to = url) =>
      httpProxy(url, (passing) => own(status, { location: to + passing.url.pathname + passing.url.search }));
    const [keeping, changing, astray] = [await moved(308), await moved(301), await moved(302, await closedPort())];
    assert.is((await createClient({ nodes: keeping.url }).submit(gift())).status, 'applied');
    assert.is((await createClient({ nodes: changing.url }).status()).height, 1);
    const errors = await Promise.all(
      [
        createClient({ nodes: changing.url }).submit(gift()),
        createClient({ nodes: keeping.url.replace('//', '//ada:secret@') }).status(),
        createClient({ nodes: astray.url }).status(),
      ].map(failureOf),
    );
    for (const error of errors) assert.equal([error instanceof UnavailableError, error.code], [true, 'REDIRECTED']);
    assert.match(errors[0].message, `redirects (301) to ${url}.`);
  }),
);

test(
  'https to a plain port is named',
  onNode(async ({ url }) => {
    const error = await failureOf(createClient({ nodes: url.replace('http', 'https') }).status());
    assert.match(error.message, 'does not speak TLS');
  }),
);

test("a node's own refusal of a host name is passed on, although it names no chain", async () => {
  const error = { code: 'HOST_NOT_ALLOWED', message: 'Its operator can add the name.' };
  const node = await httpProxy('http://127.0.0.1', () => ({ ...own(403), body: { error } }));
  for (const command of ['status', 'list']) {
    assert.match((await new User().fails(3, error.code, command, '--node', node.url)).error.message, error.message);
  }
});

test('a mistyped command line does not print the login in it', async () => {
  const url = (await closedPort()).replace('//', `//ada:secret${'x'.repeat(90)}@`);
  for (const words of [[url], ['status', `--nod=${url}`], ['status', url], ['keys', url], ['validators', url]]) {
    assert.not.match((await new User().fails(2, 'USAGE', ...words)).error.message, 'secret');
  }
});

test.run();
