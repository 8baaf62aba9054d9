import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startNode } from '../support/nodes.js';
import { cleanUp } from '../support/processes.js';
import { startProxy } from '../support/proxy.js';
import { until } from '../support/wait.js';
import { applied, assertNothingLost, startLoad, startRentalNet, untilApplied, untilLinked } from '../processes/load.js';
import { relink } from '../processes/relink.js';

const net = await startRentalNet();
const { nodes } = net;
const [first, second, third, fourth] = nodes;
const hub = await startNode(['--join', first.url, '--no-discovery']);
const proxy = await startProxy(hub.p2p);

const neighbourCounts = (all) => Promise.all(all.map(async (node) => (await node.status()).peers));

async function commitsUnderLoad(all) {
  await untilLinked(all);
  const load = startLoad(net, all);
  await load.flows();
  await assertNothingLost(all, (await load.stop()).receipts);
}

test('validators linked only through a follower commit, also a request sent the instant a node is ready', async () => {
  await Promise.all([...nodes, hub].map((node) => node.stop()));
  await relink(hub);
  await Promise.all([
    relink(first, proxy.p2p).then(() => applied(first, net.agreement())),
    ...[second, third, fourth].map((node) => relink(node, hub.p2p)),
  ]);
  await commitsUnderLoad([...nodes, hub]);
  assert.equal(await neighbourCounts([...nodes, hub]), [1, 1, 1, 1, 4]);
});

test('a request taken by a node that is cut off commits after the cut heals', async () => {
  proxy.cut();
  await until('it is alone', async () => (await first.status()).peers === 0);
  const envelope = net.agreement();
  assert.is((await first.http('/v1/requests?wait=1', envelope)).status, 'pending');
  await applied(second, net.agreement());
  proxy.heal();
  await untilApplied(first, envelope, 20_000);
});

test('validators linked only in a chain commit', async () => {
  await Promise.all([...nodes, hub].map((node) => node.stop()));
  await relink(second);
  await Promise.all([relink(first, second.p2p), relink(third, second.p2p).then(() => relink(fourth, third.p2p))]);
  await commitsUnderLoad(nodes);
  assert.equal(await neighbourCounts(nodes), [1, 2, 2, 1]);
});

test.after(async () => {
  proxy.close();
  await cleanUp();
});
test.run();
