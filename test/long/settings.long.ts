// A node's settings as an operator meets them: in a real process, and through a real browser.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findChromium, launchChromium, NO_BROWSER, openProfile } from '../support/browser.js';
import { cleanUp, scratchFolder, spawnStipula, untilReady } from '../support/processes.js';
import { skip } from '../support/skip.js';

async function started(words, env = {}) {
  const running = spawnStipula([...words, '--json'], { env });
  const stop = () => (running.child.kill('SIGTERM'), running.ended);
  return { ...(await untilReady(running)), stop };
}

/** A stopped node of a new chain. */
async function foundedNode(env = {}, ...flags) {
  const devnet = await started(['devnet', '--nodes', '1', '--port', '0', '--dir', scratchFolder(), ...flags], env);
  await devnet.stop();
  return devnet.nodes[0];
}

async function site() {
  const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<p>A site'));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

test("a devnet's nodes do not judge what its flags outrank, and Kubernetes' variable leaves a node its port", async () => {
  const env = { STIPULA_PORT: 'tcp://127.0.0.1:1' };
  const { dir, url } = await foundedNode({ ...env, STIPULA_TIMEOUT: 'soon' }, '--timeout', '30');
  const node = await started(['node', '--dir', dir], env);
  assert.is(node.url, url);
  assert.match((await node.stop()).stderr, /STIPULA_PORT is ignored: .*Kubernetes/);
});

test('a node and a devnet start on a port that browsers refuse, and warn of it', async () => {
  const devnet = await started(['devnet', '--nodes', '1', '--port', '6566', '--dir', scratchFolder()]);
  assert.match((await devnet.stop()).stderr, 'Browsers and fetch refuse port 6566');
  const node = await started(['node', '--dir', devnet.nodes[0].dir]);
  assert.match((await node.stop()).stderr, /Browsers and fetch refuse port 6566.* --port/);
});

const chromium = findChromium();
if (!chromium) skip('allowed sites in a browser', NO_BROWSER);
else {
  test("with saved lists, the node's own page and a listed site read, post and follow, and another site cannot", async () => {
    const [listed, other] = [await site(), await site()];
    const { dir } = await foundedNode({ STIPULA_ALLOW_ORIGIN: listed, STIPULA_ALLOW_HOST: 'self' });
    const { url } = await started(['node', '--dir', dir]);
    const attempts = `Promise.all([
      fetch('${url}/v1/status'),
      fetch('${url}/v1/requests', { method: 'POST', body: '{}' }),
      fetch('${url}/v1/requests', { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } }),
      fetch('${url}/v1/events'),
    ].map((answer) => answer.then(({ status }) => status, () => 'refused')))`;
    const browser = await launchChromium(chromium);
    try {
      const own = await openProfile(browser, url);
      await own.page.getByRole('searchbox').waitFor();
      assert.equal(own.faults, []);
      assert.equal(await own.page.evaluate(attempts), [200, 400, 400, 200]);
      assert.equal(await (await openProfile(browser, listed)).page.evaluate(attempts), [200, 400, 400, 200]);
      assert.equal(await (await openProfile(browser, other)).page.evaluate(attempts), Array(4).fill('refused'));
    } finally {
      await browser.close();
    }
  });
}

test.after(cleanUp);
test.run();
