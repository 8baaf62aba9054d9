import { networkInterfaces } from 'node:os';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { portOf } from '../../src/network/addresses.js';
import { fetchGenesis } from '../../src/network/genesis-exchange.js';
import { chainIdOf } from '../../src/protocol/blocks/genesis.js';
import { generateSecretKey } from '../../src/protocol/keys/keys.js';
import { startProxy } from '../support/proxy.js';
import { skip } from '../support/skip.js';
import { until } from '../support/wait.js';
import { failureOf, genesis, startPair, startPeer, stopPeers, untilPeers } from './peers.js';

test.after.each(stopPeers);

test('nodes that dial each other at the same moment keep one link', async () => {
  const keys = [generateSecretKey(), generateSecretKey(), generateSecretKey()];
  const places = (await Promise.all(keys.map(() => startPeer()))).map(({ place }) => place);
  await stopPeers();
  const peers = await Promise.all(keys.map((nodeKey, i) => startPeer({ nodeKey, listen: [places[i]], peers: places })));
  await untilPeers(2, ...peers);
  for (const { network } of peers) network.gossip('requests', 'hello');
  await until('all have heard', () => peers.every(({ gossip }) => gossip.length === 2));
  for (const { events } of peers) assert.equal(events, ['up', 'up']);
});

test('a peer that has gone is noticed, and dialled again when it is back', async () => {
  const nodeKey = generateSecretKey();
  const b = await startPeer({ nodeKey });
  const a = await startPeer({ peers: [b.address] });
  await untilPeers(1, a, b);
  await b.network.stop();
  await until('it is missed', () => a.events.includes('down'), 2_000);
  const back = await startPeer({ nodeKey, listen: [b.place] });
  await untilPeers(1, a, back);
  a.network.gossip('requests', 'welcome');
  await until('gossip flows again', () => back.gossip.length);
});

test('a node with no address to join finds the peers that it remembers', async () => {
  const hub = await startPeer();
  let remembered: string[] = [];
  const other = await startPeer({ peers: [hub.address] });
  const node = await startPeer({ peers: [hub.address], onRemember: (addresses) => (remembered = addresses) });
  await until('the other is remembered', () => remembered.includes(other.address));
  await Promise.all([node.network.stop(), hub.network.stop()]);
  await untilPeers(1, await startPeer({ remembered }));
});

test('a silent peer is given up within seconds, while a quiet one is kept, and neither holds up a stop', async () => {
  const [quiet] = await startPair();
  const b = await startPeer({ discovery: false });
  const proxy = await startProxy(b.place);
  const a = await startPeer({ peers: [proxy.p2p], discovery: false });
  await untilPeers(1, a, b);
  proxy.stall();
  await untilPeers(0, a, b);
  proxy.heal();
  await untilPeers(1, a, b);
  assert.equal(quiet.events, ['up']);

  proxy.stall();
  a.network.send(b.id, 'x'.repeat(4_000_000));
  const started = performance.now();
  await a.network.stop();
  assert.ok(performance.now() - started < 2_000);
  proxy.close();
});

test("another chain's peer, and another peer than the one named, are told apart in plain words", async () => {
  const otherChain = { ...genesis, name: 'other' };
  const [foreign, impostor] = [await startPeer({ genesis: otherChain }), await startPeer()];
  const node = await startPeer({ peers: [foreign.address, `${impostor.place}/p2p/${foreign.id}`] });
  await until('both are reported', () => node.warnings.length === 2);
  const expected = [
    `The peer at ${foreign.place} is on chain ${chainIdOf(otherChain)}, not ${chainIdOf(genesis)}.`,
    `The peer at ${impostor.place} is ${impostor.id}, not ${foreign.id}.`,
  ];
  assert.equal(node.warnings.toSorted(), expected.toSorted());
  assert.equal(node.events, []);
});

test('the genesis is fetched from an address with or without a peer id', async () => {
  const [a, b] = [await startPeer(), await startPeer()];
  assert.equal(await fetchGenesis(a.address, 10_000), genesis);
  assert.equal(await fetchGenesis(a.place, 10_000), genesis);
  assert.is((await failureOf(fetchGenesis(`${a.place}/p2p/${b.id}`, 10_000))).code, 'WRONG_PEER');
  await b.network.stop();
  assert.match(
    (await failureOf(fetchGenesis(b.place, 10_000))).message,
    `No Stipula node answers at ${b.place}. See that it is running`,
  );
  assert.is((await failureOf(fetchGenesis('example.org:7500', 10_000))).code, 'INVALID_PEER_ADDRESS');
});

test('a node announces a DNS name in place of where it listens, and is reached by it', async () => {
  const { place } = await startPeer();
  await stopPeers();
  const name = `/dns4/localhost/tcp/${portOf(place)}`;
  const named = await startPeer({ listen: [place], announce: [name] });
  assert.is(named.address, `${name}/p2p/${named.id}`);
  await untilPeers(1, named, await startPeer({ peers: [named.address] }));
});

test('peers meet over IPv6', async () => {
  const hasIpv6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === '::1'));
  if (!hasIpv6) return skip('IPv6', 'this machine has no ::1');
  const a = await startPeer({ listen: ['/ip6/::1/tcp/0'] });
  await untilPeers(1, a, await startPeer({ peers: [a.address] }));
});

test('a busy port is named', async () => {
  const { place } = await startPeer();
  const error = await failureOf(startPeer({ listen: [place] }));
  assert.is(error.code, 'PORT_IN_USE');
  assert.match(error.message, `${place} is already in use`);
});

test.run();
