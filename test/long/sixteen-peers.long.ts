import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startPeer, stopPeers } from '../network/peers.js';
import { until } from '../support/wait.js';

test.after(stopPeers);

test('sixteen nodes on one host find each other from one address, with one link a pair that never flaps', async () => {
  const first = await startPeer();
  const others = await Promise.all(Array.from({ length: 15 }, () => startPeer({ peers: [first.place] })));
  // 120 links are some seconds of work for this one process.
  await until('all have met', () => [first, ...others].every(({ network }) => network.peers().length === 15), 90_000);
  first.network.gossip('heartbeats', 'hello');
  await until('all have heard', () => others.every(({ gossip }) => gossip.length > 0));
  for (const { events } of [first, ...others]) assert.equal(events, Array(15).fill('up'));
  for (const { gossip } of others) assert.equal(gossip, ['hello']);
});

test.run();
