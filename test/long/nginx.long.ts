// The client and the command through a real nginx, configured as the manual says.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, UnavailableError } from '../../src/client/index.js';
import { capture, newFolder, User } from '../support/command.js';
import { NO_NGINX, PASSWORD, startNginx } from '../support/nginx.js';
import { startDevnet } from '../support/nodes.js';
import { cleanUp, run, spawnStipula, untilReady } from '../support/processes.js';
import { alice, carol, exampleSource, failureOf, onNode, serve } from '../support/served-node.js';
import { skip } from '../support/skip.js';
import { until } from '../support/wait.js';

const gift = { account: carol.address, amount: '1', symbol: 'EUR' };
const assertNoPassword = (text: string) => assert.not.match(text, /same|open(@|%40)|YWRhO/);

function throughNginx(name: string, options, play) {
  if (NO_NGINX) return;
  test(
    name,
    onNode(async (world) => {
      const proxy = await startNginx(world.url, options);
      await play(proxy, world).finally(() => proxy.stop());
    }),
  );
}

if (NO_NGINX) skip('the tests through nginx', NO_NGINX);
test.after(cleanUp);

throughNginx(
  'thirty writes at once all get through a tight rate limit, each once',
  { changes: { 'burst=100': 'burst=20' } },
  async (proxy, { client }) => {
    const receipts = await Promise.all(
      Array.from({ length: 30 }, () => createClient({ nodes: proxy.withLogin() }).faucet(gift)),
    );
    assert.equal(new Set(receipts.map(({ status }) => status)), new Set(['applied']));
    assert.is((await client.account(carol.address)).balances.EUR, '1030.00');
    assert.ok(proxy.count(429) > 0);
  },
);

throughNginx(
  "a write, which takes several questions in a row, gets through a limit with no burst and nginx's default 503",
  { changes: { 'rate=50r/s': 'rate=5r/s', ' burst=100 nodelay': '', 'limit_req_status 429;': '' } },
  async (proxy) => {
    assert.is((await createClient({ nodes: proxy.withLogin() }).faucet(gift)).status, 'applied');
    assert.ok(proxy.count(503) > 0);
  },
);

throughNginx('the largest body that a node takes gets through', {}, async (proxy, { gift }) => {
  const body = JSON.stringify(gift()).padEnd(5 * 2 ** 20);
  const headers = { authorization: `Basic ${Buffer.from(`ada:${PASSWORD}`).toString('base64')}` };
  assert.ok((await fetch(`${proxy.url}/v1/requests`, { method: 'POST', body, headers })).ok);
});

throughNginx('a request that is too large for the proxy is said to be', { changes: { '5m': '1k' } }, async (proxy) => {
  const client = createClient({ nodes: proxy.withLogin() });
  const error = await failureOf(client.deploy({ source: exampleSource('rental'), signer: alice }));
  assert.equal([error instanceof UnavailableError, error.code], [true, 'PROXY_REFUSED']);
  assert.match(error.message, 'size (413)');
});

throughNginx('a missing or wrong login is named, and no password is printed', {}, async (proxy, world) => {
  const instance = await world.offeredRental();
  for (const words of [['status'], ['validators'], ['balance', 'alice'], ['watch'], ['faucet', 'bob', '1', 'EUR']]) {
    const refusal = (node) => new User().fails(3, 'PROXY_REFUSED', ...words, '--node', node);
    assert.match((await refusal(proxy.url)).error.message, 'asks for a login (401)');
    const { error } = await refusal(proxy.withLogin(`${PASSWORD}x`));
    assert.match(error.message, `${proxy.url} did not accept the login`);
    assertNoPassword(error.message);
  }
  const user = new User();
  for (const words of [['status'], ['validators'], ['show', instance]]) {
    for (const form of [[], ['--json']])
      assertNoPassword(await user.text(...words, ...form, '--node', proxy.withLogin()));
  }
  const shown = await user.text('show', instance, '--node', proxy.withLogin());
  assert.match(shown, `--node ${proxy.url.replace('//', '//USER:PASSWORD@')}`);
});

throughNginx(
  'a forbidden address is named',
  { changes: { 'location / {': 'location / { deny all;' } },
  async (proxy) => {
    for (const command of ['status', 'list']) {
      const { error } = await new User().fails(3, 'PROXY_REFUSED', command, '--node', proxy.withLogin());
      assert.match(error.message, 'forbids access (403)');
    }
  },
);

throughNginx('an untrusted certificate is named, and a trusted one works', { tls: true }, async (proxy, { gift }) => {
  const node = proxy.withLogin();
  const { error } = await new User().fails(3, 'UNTRUSTED_CERTIFICATE', 'status', '--node', node);
  assert.match(error.message, /self.signed certificate.*NODE_EXTRA_CA_CERTS/);
  const unsent = await failureOf(createClient({ nodes: node }).submit(gift()));
  assert.equal([unsent instanceof UnavailableError, unsent.code], [true, 'UNTRUSTED_CERTIFICATE']);

  const env = { STIPULA_NODE: node, NODE_EXTRA_CA_CERTS: proxy.certificate };
  const watching = spawnStipula(['watch', '--count', '1'], { env });
  await until('it watches', () => watching.output.stderr.includes('Watching'), 30_000);
  assert.is((await run(['faucet', 'bob', '1', 'EUR'], { env })).status, 0);
  assert.match((await watching.ended).stdout, 'The faucet gave bob 1.00 EUR');
});

throughNginx(
  'a redirect that cannot be followed is named, with where it leads',
  { changes: { 'location / {': 'location /old/ { rewrite ^/old(.*) $1 permanent; } location / {' } },
  async (proxy) => {
    for (const command of ['status', 'list']) {
      const { error } = await new User().fails(3, 'REDIRECTED', command, '--node', `${proxy.withLogin()}/old`);
      assert.match(error.message, `${proxy.url}/old redirects (301) to ${proxy.url}.`);
    }
  },
);

throughNginx('watch and status outlast a node that is away, with no gap and no repeat', {}, async (_, world) => {
  let door = await serve(world.node);
  const proxy = await startNginx(door.url);
  try {
    const [user, stdout] = [new User({ STIPULA_NODE: proxy.withLogin() }), capture()];
    const watching = user.run(['watch', '--from', '1', '--count', '3', '--json'], { stdout });
    const ids = [(await world.client.faucet(gift)).request_id];
    await until('the first event is through', () => stdout.text !== '');
    await door.close();
    const asking = user.json('status');
    ids.push((await world.client.faucet(gift)).request_id);
    await until('both have been turned away for a while', () => proxy.count(502) >= 8);
    door = await serve(world.node, { port: Number(new URL(door.url).port) });
    ids.push((await world.client.faucet(gift)).request_id);
    const lines = (await watching).stdout.trim().split('\n');
    assert.equal(
      lines.map((line) => JSON.parse(line).request_id),
      ids,
    );
    assert.is((await asking).chain_id, world.chainId);
  } finally {
    await Promise.all([proxy.stop(), door.close()]);
  }
});

if (!NO_NGINX) {
  test('a node joins through TLS, a login and a rate limit, and neither logs nor saves the password', async () => {
    const devnet = await startDevnet({ nodes: 1 });
    const changes = { 'rate=50r/s': 'rate=5r/s', ' burst=100 nodelay': '' };
    const proxy = await startNginx(devnet.urls[0], { tls: true, changes });
    const dir = newFolder();
    const starting = (password: string) => {
      const options = ['--dir', dir, '--port', '0', '--p2p-port', '0', '--listen', '127.0.0.1', '--log-level', 'debug'];
      const env = { NODE_EXTRA_CA_CERTS: proxy.certificate };
      return spawnStipula(['node', '--join', proxy.withLogin(password), ...options, '--json'], { env });
    };
    try {
      const refused = await starting(`${PASSWORD}x`).ended;
      assert.match(refused.stdout, 'did not accept the login');
      const joined = starting(PASSWORD);
      assert.is((await untilReady(joined)).chain_id, devnet.chainId);
      const files = readdirSync(dir, { recursive: true }).map((name) => join(dir, name));
      const saved = files.filter((path) => statSync(path).isFile()).map((path) => readFileSync(path, 'utf8'));
      assertNoPassword([refused.stdout, refused.stderr, ...Object.values(joined.output), ...saved].join('\n'));
    } finally {
      await proxy.stop();
    }
  });
}

test.run();
