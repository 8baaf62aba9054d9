// npm run build && node --import tsx test/long/absence.long.ts [--minutes 3]
// Longer than gossip keeps a message or its id, and than any redial or resend backs off.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applied, startRentalNet, untilApplied, untilLinked } from '../processes/load.js';
import { relink } from '../processes/relink.js';
import { startNode, untilAgreed } from '../support/nodes.js';
import { cleanUp } from '../support/processes.js';
import { startProxy } from '../support/proxy.js';

const { minutes } = parseArgs({ options: { minutes: { type: 'string', default: '3' } } }).values;

test(`after ${minutes} minutes, two validators return and a cut heals, and what was pending commits`, async () => {
  const net = await startRentalNet();
  const [first, , third, fourth] = net.nodes;
  const proxy = await startProxy(first.p2p);
  const follower = await startNode(['--join', first.url, '--no-discovery']);
  await follower.stop();
  await relink(follower, proxy.p2p);
  await untilLinked([follower]);
  await applied(follower, net.agreement());

  proxy.stall();
  await Promise.all([third.kill(), fourth.kill()]);
  const [waiting, cutOff] = [net.agreement(), net.agreement()];
  assert.is((await first.http('/v1/requests', waiting)).status, 'pending');
  assert.is((await follower.http('/v1/requests', cutOff)).status, 'pending');
  await sleep(Number(minutes) * 60_000);

  await Promise.all([third.start(), fourth.start()]);
  await untilApplied(first, waiting, 5_000);
  proxy.heal();
  await untilApplied(follower, cutOff, 20_000);
  await untilAgreed([...net.nodes, follower]);
  proxy.close();
});

test.after(cleanUp);
test.run();
