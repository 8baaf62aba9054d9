import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PEER_LIMITS, TICKS } from '../../src/network/limits.js';
import { FRAME_LIMITS } from '../../src/network/network.js';
import { startProxy } from '../support/proxy.js';
import { until } from '../support/wait.js';
import { failureOf, startPair, startPeer, stopPeers, untilPeers } from './peers.js';

test.after.each(stopPeers);

async function startChain() {
  const middle = await startPeer({ discovery: false });
  const first = await startPeer({ peers: [middle.address], discovery: false });
  const last = await startPeer({ peers: [middle.address], discovery: false });
  await untilPeers(2, middle);
  await untilPeers(1, first, last);
  return { first, middle, last };
}

test('what is gossiped or sent the instant a peer is up arrives, both ways', async () => {
  for (let run = 0; run < 6; run++) {
    const peers: Awaited<ReturnType<typeof startPeer>>[] = [];
    const greeting = (index: number) => ({
      onPeerUp(peer: string) {
        peers[index].network.gossip('requests', `gossip ${index}`);
        peers[index].network.send(peer, `message ${index}`);
      },
    });
    peers.push(await startPeer({}, greeting(0)));
    peers.push(await startPeer({ peers: [peers[0].address] }, greeting(1)));
    await until('all has arrived', () => peers.every(({ gossip, messages }) => gossip.length && messages.length));
    assert.equal(
      peers.flatMap(({ gossip, messages }) => [...gossip, ...messages]),
      ['gossip 1', 'message 1', 'gossip 0', 'message 0'],
    );
  }
});

test('gossip is relayed at once, again when it is resent, and only if it is accepted', async () => {
  const { first, middle, last } = await startChain();
  for (const payload of ['stale', 'bad', 'vote é€', 'vote é€', 'end']) first.network.gossip('consensus', payload);
  await until('the last has arrived', () => last.gossip.includes('end'));
  assert.equal(middle.gossip, ['stale', 'bad', 'vote é€', 'vote é€', 'end']);
  assert.equal(last.gossip, ['vote é€', 'vote é€', 'end']);
  assert.equal(first.gossip, []);
});

test('when one side of a triangle is cut, gossip that needed no relay is relayed', async () => {
  const middle = await startPeer({ discovery: false });
  const last = await startPeer({ peers: [middle.address], discovery: false });
  const proxy = await startProxy(last.place);
  const first = await startPeer({ peers: [middle.address, proxy.p2p], discovery: false });
  await untilPeers(2, first, middle, last);
  await sleep(TICKS.lengthMs + 100);
  // The direct way swallows it, and the middle believes that way to be open.
  proxy.stall();
  first.network.gossip('requests', 'direct only');
  first.network.gossip('consensus', 'vote');
  await until('the vote has come round', () => last.gossip.length);
  proxy.close();
  await untilPeers(1, first, last);
  await first.network.ask(middle.id, 'have you heard?', 5_000);
  first.network.gossip('requests', 'relayed');
  await until('the request has come round', () => last.gossip.length > 1);
  assert.equal(last.gossip, ['vote', 'relayed']);
});

test('a peer that keeps bringing invalid gossip is dropped and turned away', async () => {
  const [a, b] = await startPair();
  for (let count = 0; count < PEER_LIMITS.rejections; count++) a.network.gossip('requests', `bad ${count}`);
  await untilPeers(0, a, b);
  await sleep(1.5 * TICKS.lengthMs);
  assert.equal(b.events, ['up', 'down']);
  assert.equal(b.warnings, ['Dropped a peer']);
});

test('the largest frames pass, and larger ones are refused without harm to the link', async () => {
  const [a, b] = await startPair();
  a.network.gossip('consensus', 'g'.repeat(FRAME_LIMITS.gossip + 1));
  a.network.gossip('consensus', 'g'.repeat(FRAME_LIMITS.gossip));
  const refusal = await failureOf(a.network.ask(b.id, 'q'.repeat(FRAME_LIMITS.direct + 1), 1_000));
  assert.is(refusal.code, 'PEER_UNREACHABLE');
  assert.is((await a.network.ask(b.id, 'q'.repeat(FRAME_LIMITS.direct), 30_000)).length, FRAME_LIMITS.direct);
  await until('the gossip has arrived', () => b.gossip.length);
  assert.equal(
    b.gossip.map((payload) => payload.length),
    [FRAME_LIMITS.gossip],
  );
  assert.equal(b.events, ['up']);
});

test('messages keep their order, and those past the bound of the queue are dropped', async () => {
  const [a, b] = await startPair();
  const sent = Array.from({ length: PEER_LIMITS.queuedFrames + 100 }, (_, index) => String(index));
  for (const payload of sent) a.network.send(b.id, payload);
  await until('the queue has drained', () => b.messages.length >= PEER_LIMITS.queuedFrames - 1);
  assert.is(await a.network.ask(b.id, 'still there?', 5_000), 'STILL THERE?');
  assert.ok(b.messages.length <= PEER_LIMITS.queuedFrames);
  assert.equal(b.messages, sent.slice(0, b.messages.length));
});

test('a question fails when it is refused, unanswered, one too many, or its peer goes', async () => {
  const [a, b] = await startPair({
    onQuestion: (payload) => (payload === 'refuse' ? Promise.reject(new Error('No.')) : new Promise(() => {})),
  });
  const ask = (payload: string, timeoutMs = 20_000) => failureOf(a.network.ask(b.id, payload, timeoutMs));
  assert.is((await ask('refuse')).message, 'The peer says "No.".');
  assert.match((await ask('hang', 20)).message, 'did not answer in 20 ms');
  const open = Array.from({ length: PEER_LIMITS.openQuestions - 1 }, () => ask('hang'));
  assert.match((await ask('hang')).message, 'Too many questions are open');
  await b.network.stop();
  for (const failure of await Promise.all(open)) assert.match(failure.message, 'has gone');
  assert.match((await ask('hang')).message, 'is not connected');
});

test('an answer that is longer than the asker allows is left unread', async () => {
  const [a, b] = await startPair();
  assert.match((await failureOf(a.network.ask(b.id, 'four', 200, 3))).message, 'did not answer');
  assert.is(await a.network.ask(b.id, 'four', 5_000, 4), 'FOUR');
});

test('a handler that throws is logged, and the link goes on', async () => {
  const [a, b] = await startPair({ onMessage: () => assert.unreachable() });
  a.network.send(b.id, 'trouble');
  assert.is(await a.network.ask(b.id, 'ok', 5_000), 'OK');
  assert.equal(b.warnings, ['A message could not be handled']);
});

test.run();
