import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NODE_LIMITS } from '../../src/node/limits.js';
import { requestsRoot } from '../../src/node/chain.js';
import { ask } from '../../src/node/peers/ask.js';
import { isDense } from '../../src/node/peers/dense-json.js';
import { TimeShare } from '../../src/node/peers/time-share.js';
import { decodeAnswer, decodeMessage, encode, MOST_VALUES } from '../../src/node/peers/wire.js';
import { LIMITS } from '../../src/protocol/limits.js';
import { cutOff } from '../simulation/faults.js';
import { ACCOUNTS } from '../simulation/world.js';
import { exampleCode } from '../support/local-chain.js';
import { throwsCode } from '../support/refusals.js';
import { calmWorld, commit, signedVote, started } from './calm-world.js';

const zeros = (count: number) => Array(count).fill(0);
const denseDeploy = (world, values = MOST_VALUES.requests) => {
  const code = { ...exampleCode('rental'), interface: zeros(values) };
  return world.request({ deploy: { deployer: ACCOUNTS[0].address, code } }, [ACCOUNTS[0]]);
};

async function listening() {
  let handlers;
  const world = await calmWorld(4, (it) => (it.hosts[0].conduct.listen = (given) => (handlers = given)));
  await started(world, 'stranger', { faulty: true });
  return { world, gossip: (topic, payload) => handlers.onGossip(topic, payload, 'stranger') };
}

test('values are counted outside strings only', () => {
  assert.ok(isDense(['[1,2]', '{"a":"\\\\","b":[]}'], 4));
  assert.not(isDense(['[1,2]', '{"a":"\\\\","b":[]}'], 5));
  assert.not(isDense([JSON.stringify(['",,,,[[[{{{"'])], 1));
});

test('a first line with too many values, and a request that is too long, are refused unparsed', () => {
  const unfinished = (count: number) => `{"type":[${'{},'.repeat(count)}`;
  throwsCode(() => decodeMessage(unfinished(MOST_VALUES.message)), 'INVALID_MESSAGE', 'over the limits');
  throwsCode(() => decodeAnswer('chunk', unfinished(MOST_VALUES.answer)), 'INVALID_MESSAGE', 'over the limits');
  throwsCode(() => decodeAnswer('bodies', `{}\n${'['.repeat(LIMITS.deployBytes + 1)}`), 'INVALID_MESSAGE', 'too large');
});

test('the fullest honest messages and answers are within the limits on values', async () => {
  const world = await calmWorld(1);
  await commit(world, world.hosts[0]);
  const { header, certificate } = world.hosts[0].node.store.head.certified;
  const [signed] = certificate.signatures;
  const full = { ...certificate, signatures: Array(LIMITS.validators).fill(signed) };
  const validators = Array(LIMITS.validators).fill({ name: 'a', public_key: signed.public_key });
  const hashes = Array(LIMITS.blockRequests).fill(header.parent);
  const proposal = { type: 'proposal', round: 1, header, hashes, prevotes: full, ...signed };
  const blocks = Array(NODE_LIMITS.answerBlocks).fill({ header, certificate: full, requests: 0 });
  const changes = Array(NODE_LIMITS.answerValidatorChanges).fill({ header, certificate: full, validators });
  assert.is(decodeMessage(encode(proposal)).hashes.length, hashes.length);
  assert.is(decodeAnswer('blocks', encode({ blocks })).blocks.length, blocks.length);
  assert.is(decodeAnswer('changes', encode({ changes })).changes.length, changes.length);
});

test('a dense request in an answer is read only if it is the one that was named', async () => {
  const world = await calmWorld(1);
  await commit(world, world.hosts[0]);
  const { header, certificate } = world.hosts[0].node.store.head.certified;
  const [genuine, madeUp] = [denseDeploy(world), denseDeploy(world)];
  const block = { header: { ...header, requests_root: requestsRoot([genuine]) }, certificate, requests: 1 };
  const isTaken = (question, answer) => {
    let taken = false;
    const context = {
      life: { when: (payload, then) => then(payload) },
      network: { ask: () => encode(answer), drop() {} },
    };
    ask(context, { question, take: () => (taken = true), done() {} });
    return taken;
  };
  const outcomes = ({ text }) => [
    isTaken({ type: 'blocks' }, { blocks: [block], lines: [text] }),
    isTaken({ type: 'bodies', hashes: [genuine.id] }, { lines: [text] }),
    isTaken({ type: 'bodies', hashes: [genuine.envelopeHash] }, { lines: [text] }),
  ];
  assert.equal([outcomes(genuine), outcomes(madeUp)], [Array(3).fill(true), Array(3).fill(false)]);
});

test('a batch that is too dense or too long is left unread, and its relay is not blamed', async () => {
  const { world, gossip } = await listening();
  const batch = (lines) => gossip('requests', encode({ type: 'requests', lines }));
  assert.is(batch([denseDeploy(world).text]), 'ignore');
  assert.is(batch(['x'.repeat(NODE_LIMITS.batchBytes), 'x']), 'ignore');
  assert.is(batch([world.faucet().text]), 'accept');
  assert.equal(world.network.drops, []);
});

for (const [count, values] of [
  [12, MOST_VALUES.requests],
  [5, 30_000],
]) {
  test(`${count} pending requests of ${values} values each do not keep a plain one behind them from the validator`, async () => {
    const world = await calmWorld(1, (it) => it.addHost('follower'));
    const [validator, follower] = world.hosts;
    const mend = cutOff(world, [validator]);
    for (let made = 0; made < count; made++) follower.node.submit(denseDeploy(world, values));
    const plain = world.faucet();
    follower.node.submit(plain);
    await world.run(100);
    mend();
    await commit(world, follower, plain, 2_500);
  });
}

test('a vote is not relayed again for being spelt another way', async () => {
  const { world, gossip } = await listening();
  const votes = [signedVote(world, world.hosts[1], { height: 1 })];
  const plain = encode({ type: 'votes', votes });
  const spellings = [`${plain} `, plain, encode({ votes, type: 'votes' })];
  assert.equal(
    spellings.map((payload) => gossip('consensus', payload)),
    ['ignore', 'accept', 'ignore'],
  );
});

test('questions are answered in order, with pauses as long as they take', async () => {
  let nowMs = 0;
  const timers = [];
  const share = new TimeShare({ monotonicMs: () => nowMs, after: (delayMs, run) => timers.push({ delayMs, run }) });
  const answers = Promise.all(Array.from({ length: 20 }, () => share.run(() => (nowMs += 30))));
  let longestMs = 0;
  for (const { delayMs, run } of timers) {
    const startMs = (nowMs += delayMs);
    run();
    longestMs = Math.max(longestMs, nowMs - startMs);
  }
  assert.equal(
    await answers,
    (await answers).toSorted((a, b) => a - b),
  );
  assert.ok(longestMs <= 60 && nowMs >= 1_100, `${longestMs} ms at once, and ${nowMs} ms in all`);
});

test.run();
