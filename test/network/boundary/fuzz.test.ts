import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { until } from '../../support/wait.js';
import { startPeer, stopPeers, untilPeers } from '../peers.js';
import { fuzz } from './fuzz.js';
import { CHAIN } from './raw-peer.js';

test.after.each(stopPeers);

test('spoilt bytes at any layer raise no error, leave nothing behind and do not disturb a neighbour', async () => {
  const node = await startPeer({ discovery: false });
  const friend = await startPeer({ peers: [node.address], discovery: false });
  await untilPeers(1, node, friend);
  await fuzz(node.place, CHAIN, 1, 6);
  await until('only the neighbour is left', () => node.network.host.getConnections().length === 1, 5_000);
  assert.is(await friend.network.ask(node.id, 'well', 5_000), 'WELL');
  assert.equal([friend.events, node.warnings], [['up'], []]);
  assert.equal([...node.network.router.router.peers.keys()], [friend.id]);
});

test.run();
