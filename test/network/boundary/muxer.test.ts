import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PEER_LIMITS, TICKS } from '../../../src/network/limits.js';
import { linkProtocol } from '../../../src/network/protocols.js';
import { until } from '../../support/wait.js';
import { startPeer, stopPeers } from '../peers.js';
import { CHAIN, DATA, KIND, MIB, PING, SYN, WINDOW } from './raw-peer.js';
import { connectionTo, endlessWindow, join, linkFrame, muxerFrame, neighbour, prefixed } from './raw-peer.js';
import { repeat, stopRawPeers, stranger, varint } from './raw-peer.js';

test.after.each(async () => {
  await stopRawPeers();
  await stopPeers();
});

const header = (kind: number, bytes: number) => join(varint(5 + bytes), [kind, 0, 0, 0, 1]);

const HUNG_UP_ON = {
  'the header of a huge frame for an unknown stream': muxerFrame(DATA, 0, 99, 2 ** 32 - 1),
  'the header of a frame one byte too long': muxerFrame(DATA, SYN, 99, PEER_LIMITS.muxerFrameBytes + 1),
  'a flood of pings': repeat(muxerFrame(PING, SYN, 0, 1), 100),
  'a flood of new streams': join(...Array.from({ length: 100 }, (_, at) => muxerFrame(WINDOW, SYN, 2 * at + 1, 0))),
};

for (const [name, bytes] of Object.entries(HUNG_UP_ON)) {
  test(`${name} ends the connection, even if the caller keeps its half open`, async () => {
    const node = await startPeer();
    const caller = await stranger(node.place);
    await until('it is connected', () => connectionTo(node, caller));
    caller.deafen();
    await caller.write(bytes);
    await until('it is hung up on', () => !connectionTo(node, caller), 5_000);
  });
}

test("a stream's negotiation that goes on and on is reset", async () => {
  const caller = await stranger((await startPeer()).place);
  for (const bytes of [repeat(prefixed('ls\n'), 1_000), Buffer.alloc(4_000, 0x80)]) {
    const stream = caller.connection.muxer.newStream();
    await caller.write(muxerFrame(DATA, 0, Number(stream.id), bytes.length, bytes));
    await until('it is reset', () => stream.status === 'reset', 5_000);
  }
});

test('empty and tiny frames on a stream that nobody reads are not kept one by one, nor beyond a limit', async () => {
  const node = await startPeer();
  const peer = await neighbour(node.place);
  const id = Number(peer.inbound.id);
  await peer.write(repeat(join(muxerFrame(DATA, 0, id, 0), muxerFrame(DATA, 0, id, 1, Buffer.alloc(1))), 1_000));
  await peer.link.write(linkFrame(KIND.message, 'done'));
  await until('all has arrived', () => node.messages.length);
  const unread = connectionTo(node, peer).streams.find((stream) => stream.id === peer.inbound.id);
  assert.is((await unread.source.next()).value.byteLength, 1);
  assert.is((await unread.source.next()).value.byteLength, 999);
  await peer.write(muxerFrame(DATA, 0, id, 60_000, Buffer.alloc(60_000)), 2);
  await peer.untilHungUp();
});

test('a peer that grants all the window and reads nothing has little queued for it, and is given up', async () => {
  let answers = 0;
  const node = await startPeer({}, { onQuestion: async () => String(++answers).padEnd(2 * MIB) });
  const peer = await neighbour(node.place);
  peer.deafen();
  await peer.write(endlessWindow(peer.link.id));
  await peer.link.write(repeat(linkFrame(KIND.question), PEER_LIMITS.openQuestions));
  await until('it has begun to answer', () => answers);
  for (let seen = 0; seen !== answers; await sleep(300)) seen = answers;
  assert.ok(answers < PEER_LIMITS.openQuestions / 2, `${answers} answers`);
  assert.ok(connectionTo(node, peer).muxer.source.readableLength < MIB / 4);

  const link = node.network.neighbours.linkTo(peer.id);
  for (let tick = 0; tick <= TICKS.beforeStalled; tick++) {
    link.onHeard();
    link.closeIfOverdue();
  }
  assert.equal(node.events, ['up', 'down']);
});

test('a large frame is refused before the link is up, on its header alone', async () => {
  const caller = await stranger((await startPeer()).place);
  await (await caller.open(linkProtocol(CHAIN))).write(header(KIND.hello, MIB));
  await caller.untilHungUp();
});

test('a message, question or list that is longer than its kind may be ends the link, on its header alone', async () => {
  const node = await startPeer({}, { longest: { message: 100, question: 10 } });
  for (const bytes of [header(KIND.message, 101), header(KIND.question, 11), header(KIND.addresses, MIB)]) {
    const peer = await neighbour(node.place);
    await peer.link.write(bytes);
    await peer.untilHungUp();
  }
});

test('an answer to no question takes no room from a frame that is on its way', async () => {
  const node = await startPeer();
  const [slow, other] = [await neighbour(node.place), await neighbour(node.place)];
  await slow.link.write(join(header(KIND.message, 4 * MIB), Buffer.alloc(4 * MIB - 1)));
  await other.link.write(join(linkFrame(KIND.answer, Buffer.alloc(16 * MIB)), linkFrame(KIND.message)));
  await until('the answer has passed', () => node.messages.length);
  await slow.link.write(Buffer.alloc(1));
  await until('the message has arrived', () => node.messages.length === 2, 5_000);
});

test("a length that never ends closes a neighbour's link", async () => {
  const peer = await neighbour((await startPeer()).place);
  await peer.link.write(Buffer.alloc(100, 0x80));
  await peer.untilHungUp();
});

test('large questions do not pile up behind one that is being answered', async () => {
  const node = await startPeer({}, { onQuestion: () => new Promise(() => undefined) });
  const peer = await neighbour(node.place);
  await peer.link.write(repeat(linkFrame(KIND.question, 'q'.repeat(MIB)), 3));
  const refusal = async () => (await peer.link.read())[0] === KIND.refusal;
  await until('one is refused', refusal, 5_000);
});

test('of the addresses that a peer names, only so many are dialled at once', async () => {
  const node = await startPeer();
  const dialled = [];
  node.network.dial = (entry) => new Promise(() => dialled.push(entry));
  const peer = await neighbour(node.place);
  const addresses = Array.from({ length: 200 }, (_, at) => `/ip4/127.0.0.1/tcp/${at + 1}`);
  await peer.link.write(join(linkFrame(KIND.addresses, addresses.join(' ')), linkFrame(KIND.message)));
  await until('all has arrived', () => node.messages.length);
  node.network.tick();
  assert.is(dialled.length, PEER_LIMITS.learntDials);
});

test('a flood of small frames leaves timers their turn, and its wait is not taken for silence', async () => {
  let [taken, mostInOneRound, inRound] = [0, 0, 0];
  const onMessage = () => {
    if (inRound++ === 0) setImmediate(() => (inRound = 0));
    mostInOneRound = Math.max(mostInOneRound, inRound);
    for (const endMs = performance.now() + 2; performance.now() < endMs;);
    taken++;
  };
  const node = await startPeer({}, { onMessage });
  const peer = await neighbour(node.place);
  await peer.link.write(repeat(linkFrame(KIND.message), 300));
  await until('the flood has begun', () => taken > 0);
  for (let tick = 0; tick < 2 * TICKS.beforeDead; tick++) node.network.neighbours.tick();
  assert.equal(node.events, ['up']);
  await until('all has arrived', () => taken === 300);
  assert.ok(mostInOneRound < 150, `${mostInOneRound} in one round`);
});

test.run();
