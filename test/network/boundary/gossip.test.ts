import { setTimeout as sleep } from 'node:timers/promises';
import { RPC } from '@chainsafe/libp2p-gossipsub/message';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decodeRpc, MOST_IDS } from '../../../src/network/boundary/gossip-rpc.js';
import { PEER_LIMITS } from '../../../src/network/limits.js';
import { FRAME_LIMITS, TOPICS } from '../../../src/network/network.js';
import { topicName } from '../../../src/network/protocols.js';
import { until } from '../../support/wait.js';
import { startPeer, stopPeers } from '../peers.js';
import { CHAIN, field, join, MIB, neighbour, prefixed, published, repeat, stopRawPeers } from './raw-peer.js';

test.after.each(async () => {
  await stopRawPeers();
  await stopPeers();
});

const TOPIC = topicName(CHAIN, 'requests');
const ID = Buffer.alloc(32, 1);
const routerOf = (node) => node.network.router.router;
const wishFor = (node) => {
  const ids = [...routerOf(node).mcache.msgs.keys()].map((id) => field(1, Buffer.from(id, 'latin1')));
  return prefixed(field(3, field(2, ...ids)));
};

const TOO_MUCH = {
  'ids in an IHAVE': field(3, field(1, field(1, TOPIC), repeat(field(2, 'a'), MOST_IDS + 1))),
  'ids in an IWANT': field(3, field(2, repeat(field(1, 'a'), MOST_IDS + 1))),
  'ids in all lists together': field(3, repeat(field(1, repeat(field(2, 'a'), MOST_IDS)), 16)),
  grafts: field(3, repeat(field(3, field(1, TOPIC)), 17)),
  'peers in a PRUNE': field(3, field(4, repeat(field(2), 50_000))),
  'control messages': repeat(field(3), 2),
  subscriptions: repeat(field(1), 17),
  messages: repeat(field(2), MOST_IDS + 1),
  'unknown fields': repeat(field(9), 50_000),
};

test('a frame with too many of anything ends the link', async () => {
  const node = await startPeer();
  for (const [what, frame] of Object.entries(TOO_MUCH)) {
    const peer = await neighbour(node.place);
    await peer.gossip.write(prefixed(frame));
    await until(`too many ${what} end the link`, () => !peer.isOpen(), 5_000);
  }
});

test('the fullest frame of an honest router is read as gossipsub itself reads it', () => {
  const messageIDs = Array(MOST_IDS).fill(ID);
  const frame = RPC.encode({
    subscriptions: [true, false].map((subscribe) => ({ subscribe, topic: TOPIC })),
    messages: Array(MOST_IDS).fill({ topic: TOPIC, data: Buffer.from('data') }),
    control: {
      ihave: TOPICS.map((topicID) => ({ topicID, messageIDs })),
      iwant: [{ messageIDs }],
      graft: TOPICS.map((topicID) => ({ topicID })),
      prune: TOPICS.map((topicID) => ({ topicID, peers: [], backoff: 5 })),
      idontwant: [],
    },
  });
  assert.ok(Buffer.from(RPC.encode(decodeRpc(Buffer.from(frame), 4))).equals(frame));
});

test("keys, peers' records, overlong messages and long back-offs do not reach the router", () => {
  const frame = RPC.encode({
    messages: ['data', 'too long'].map((text) => ({ topic: TOPIC, data: Buffer.from(text), key: ID })),
    control: { prune: [{ topicID: TOPIC, peers: [{ peerID: ID, signedPeerRecord: ID }], backoff: 10 ** 8 }] },
  });
  const { messages, control } = decodeRpc(Buffer.from(frame), 4);
  assert.equal(messages, [{ data: Buffer.from('data'), topic: TOPIC }]);
  assert.equal(control.prune, [{ topicID: TOPIC, backoff: 60, peers: [] }]);
});

test('peers that ignore their gossip streams do not hold up the next link', async () => {
  const node = await startPeer();
  const idlers = [];
  while (idlers.length < 3) idlers.push(await neighbour(node.place, { ignoresGossip: true }));
  await neighbour(node.place);
  await until('it is up', () => node.events.length);
  assert.equal(
    idlers.map(({ inbound }) => inbound.status),
    ['open', 'open', 'open'],
  );
});

test('an IHAVE is answered with an IWANT', async () => {
  const peer = await neighbour((await startPeer()).place);
  await peer.gossip.write(prefixed(field(3, field(1, field(1, TOPIC), field(2, ID)))));
  const wish = await until('it asks', () => peer.heard.find(({ rpc }) => rpc.control?.iwant.length));
  assert.ok(ID.equals(wish.rpc.control.iwant[0].messageIDs[0]));
});

/** A node with messages in its cache that its neighbour was not there for. */
async function startWithCache(count: number, bytes: number, options = {}) {
  const node = await startPeer();
  routerOf(node).mcache.shift = () => undefined;
  for (let index = 0; index < count; index++) await node.network.router.publish('requests', 'm'.repeat(bytes));
  return { node, peer: await neighbour(node.place, options) };
}

test('the messages that one IWANT asks for come in frames that fit', async () => {
  const { node, peer } = await startWithCache(2, 3 * MIB);
  await peer.gossip.write(wishFor(node));
  await until('both have come', () => peer.heard.flatMap(({ rpc }) => rpc.messages).length === 2);
  assert.ok(peer.heard.every(({ bytes }) => bytes < FRAME_LIMITS.gossip));
});

test('an IWANT is served no faster than its peer reads', async () => {
  const { node, peer } = await startWithCache(12, MIB / 2, { readsGossip: false });
  await peer.gossip.write(wishFor(node));
  const served = () => [...routerOf(node).mcache.msgs.values()].filter(({ iwantCounts }) => iwantCounts.size).length;
  await until('it has begun', served);
  await sleep(200);
  assert.ok(served() <= 2, `${served()} were served`);
});

test("release 1's overlong reply to an IWANT is skipped, and the link goes on", async () => {
  const node = await startPeer();
  const peer = await neighbour(node.place);
  void peer.gossip.write(join(prefixed(repeat(published('m'.repeat(3 * MIB)), 2)), prefixed(published('after'))));
  await until('the next has arrived', () => node.gossip.length);
  assert.equal([node.gossip, node.events], [['after'], ['up']]);
});

test('the router remembers only so many messages, and still knows a copy of a recent one', async () => {
  const { seenMessages } = PEER_LIMITS;
  Object.assign(PEER_LIMITS, { seenMessages: 10 });
  const node = await startPeer().finally(() => Object.assign(PEER_LIMITS, { seenMessages }));
  const peer = await neighbour(node.place);
  const messages = Array.from({ length: 20 }, (_, index) => published(String(index)));
  await peer.gossip.write(prefixed(join(...messages, messages[19], messages[0], published('end'))));
  await until('all has arrived', () => node.gossip.includes('end'));
  assert.equal(node.gossip.slice(19), ['19', '0', 'end']);
  assert.is(routerOf(node).score.deliveryRecords.queue.length, 0);
});

test.run();
