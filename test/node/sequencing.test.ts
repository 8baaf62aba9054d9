import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NODE_LIMITS } from '../../src/node/limits.js';
import { EarlyMessages } from '../../src/node/sequencing/early-messages.js';
import { isTimely } from '../../src/node/sequencing/proposal.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { cutOff, lose } from '../simulation/faults.js';
import { FAULTY_VALIDATORS } from '../simulation/liars.js';
import { localChain, START_MS } from '../support/local-chain.js';
import { calmWorld, commit, hasReceipt, overhear, restart, signedVote, started, tell, within } from './calm-world.js';

const HOUR_MS = 3_600_000;
const writesOf = (hosts) => hosts.map(({ disk }) => disk.writes);

/** The messages that a height costs, and the most writes that it costs any node. */
async function costOfHeight(world, hosts) {
  await world.run(20);
  const [heard, before] = [overhear(hosts), writesOf(hosts)];
  await commit(world, hosts[0], world.faucet(), 30);
  return {
    messages: heard.filter(({ type }) => type === 'votes' || type === 'proposal').length,
    writes: Math.max(...writesOf(hosts).map((writes, index) => writes - before[index])),
  };
}

test('an idle network makes no block and no write, and sends only heartbeats', async () => {
  const world = await calmWorld();
  await commit(world, world.hosts[0]);
  await world.run(100);
  const [heard, before] = [overhear(world.hosts), writesOf(world.hosts)];
  await world.run(60_000);
  assert.equal(writesOf(world.hosts), before);
  assert.equal(
    heard.map(({ type }) => type),
    Array(4 * 30).fill('heartbeat'),
  );
  const { nodes, warnings, health } = world.hosts[0].node.status();
  assert.equal([nodes.map(({ agrees }) => agrees), warnings, health], [[true, true, true], [], 'ok']);
});

test('a height costs a lone validator one write', async () => {
  const world = await calmWorld(1);
  assert.equal(await costOfHeight(world, world.hosts), { messages: 0, writes: 1 });
});

test('a height costs three writes, and no wait or extra message when its leader is dead', async () => {
  const world = await calmWorld();
  assert.is((await costOfHeight(world, world.hosts)).writes, 3);
  world.hosts[3].crash();
  for (let height = 2; height <= 6; height++) {
    assert.equal(await costOfHeight(world, world.hosts.slice(0, 3)), { messages: 2 + 3 * 2 * 2, writes: 3 });
  }
});

test('a frozen leader costs one timeout, and none once its heartbeats are missed', async () => {
  const world = await calmWorld();
  world.hosts[1].pause();
  await commit(world, world.hosts[0], world.faucet(), 1_100);
  await world.run(7_000);
  for (let turn = 0; turn < 4; turn++) await commit(world, world.hosts[0], world.faucet(), 30);
  assert.equal(
    world.hosts[0].node.status().validators.map(({ live }) => live),
    [true, false, true, true],
  );
});

test('a validator that is catching up is not waited for as leader, and leads again once it has', async () => {
  const world = await calmWorld();
  const [host, , , slow] = world.hosts;
  slow.crash();
  for (let turn = 0; turn < 30; turn++) await commit(world, host);
  slow.diskMs = 100;
  slow.start();
  await within(world, 500, () => slow.height > 0);
  for (let turn = 0; turn < 4; turn++) {
    const request = world.faucet();
    host.node.submit(request);
    await within(world, 30, () => hasReceipt(host, request));
  }
  slow.diskMs = 2;
  await world.run(2_500);
  for (let turn = 0; turn < 4; turn++) await commit(world, host);
  assert.ok(world.audit.blocks.slice(-4).some(({ header }) => header.proposer === slow.key.publicKey));
});

test('a node that was itself held up does not count that time against the leader', async () => {
  const world = await calmWorld();
  const request = world.faucet();
  world.hosts[1].pause();
  world.hosts[0].node.submit(request);
  await world.run(50);
  for (const host of world.hosts) host.pause();
  await world.run(2_000);
  for (const host of world.hosts) host.resume();
  await commit(world, world.hosts[0], request);
  assert.is(world.hosts[0].node.store.head.certified.certificate.round, 0);
});

test('a slow leader makes smaller blocks', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  const { state } = host.node.store;
  const requests = Array.from({ length: 50 }, () => world.faucet());
  for (const request of requests) host.node.submit(request);
  const get = state.get.bind(state);
  state.get = (key) => {
    if (key.startsWith('used/')) world.scheduler.nowMs += 20;
    return get(key);
  };
  await commit(world, host, requests.at(-1), 1_000);
  assert.equal(
    world.audit.blocks.map((block) => block.requests.length),
    [10, 40],
  );
});

for (const fault of ['a request left out', 'a false state hash', 'a false time', 'two blocks']) {
  test(`a leader with ${fault} delays a request by under 2 s`, async () => {
    const world = await calmWorld(4, (it) => {
      it.hosts[1].faulty = true;
      FAULTY_VALIDATORS[fault](it, it.hosts[1]);
    });
    for (let turn = 0; turn < 5; turn++) await commit(world, world.hosts[0], world.faucet(), 2_000);
  });
}

test('with two of four down the status says why, and commits resume at once however long they were away', async () => {
  const world = await calmWorld();
  const [host, , ...away] = world.hosts;
  for (const gone of away) gone.crash();
  const request = world.faucet();
  host.node.submit(request);
  await world.run(HOUR_MS / 4);
  const { health, warnings } = host.node.status();
  assert.equal(
    [health, warnings],
    ['stalled', ['Nothing can commit: it takes 3 of the 4 validators. Not heard from: "v2", "v3".']],
  );
  for (const gone of away) gone.start();
  await within(world, 1_000, () => hasReceipt(host, request));
});

test('a locked block commits after its request has expired and every node has crashed', async () => {
  const world = await calmWorld();
  const mend = lose(world, (_from, _to, payload) => payload.includes('"precommit"'));
  const request = world.faucet({ expires: world.timeMs + 1_000 });
  world.hosts[0].node.submit(request);
  await world.run(20_000);
  assert.equal([world.hosts[0].height, world.hosts[0].node.statusOf(request.id).status], [0, 'pending']);
  for (const host of world.hosts) host.crash();
  await world.run(HOUR_MS);
  mend();
  for (const host of world.hosts) host.start();
  await within(world, 1_000, () => world.hosts.every((host) => hasReceipt(host, request)));
});

test('validators in a chain, and a follower two steps away, keep up without a resend', async () => {
  const world = await calmWorld(4, (it) => {
    for (const name of ['near', 'far']) it.addHost(name);
    it.network.topology = (a, b) => Math.abs(it.hosts.indexOf(a) - it.hosts.indexOf(b)) === 1;
  });
  await world.run(2_100);
  for (let turn = 0; turn < 4; turn++) await commit(world, world.hosts[5], world.faucet(), 100);
});

for (const [skewMs, words] of [
  [HOUR_MS, '60 minutes ahead of'],
  [-HOUR_MS, '60 minutes behind'],
]) {
  test(`a validator whose clock is ${words} the others says so, and takes good requests`, async () => {
    const world = await calmWorld(4, (it) => (it.hosts[1].skewMs = skewMs));
    const [right, wrong] = world.hosts;
    for (let turn = 0; turn < 4; turn++) {
      const { time } = await commit(world, wrong, world.faucet({ expires: world.timeMs + 60_000 }));
      assert.ok(Math.abs(time - world.timeMs) < 100);
    }
    assert.match(wrong.node.status().warnings.join(), `This node's clock is ${words} the validators' clocks`);
    assert.equal(right.node.status().warnings, [`The clock of the validator "v1" is ${words} this node's.`]);
    wrong.skewMs = 0;
    await world.run(10_000);
    assert.equal([wrong.node.status().warnings, right.node.status().warnings], [[], []]);
  });
}

test('leaders cannot walk the time forward by one tolerance a block', async () => {
  const local = await localChain();
  local.timeMs = START_MS + 5_000;
  await local.deployRental();
  const timely = [4_999, 5_000, 5_001].map((aheadMs) => isTimely(local, { time: START_MS + aheadMs }, START_MS));
  assert.equal(timely, [false, true, false]);
});

test('a vote that comes too late to matter is not checked, but a second in its place becomes evidence on every node', async () => {
  const world = await calmWorld();
  const [host, , , liar] = world.hosts;
  liar.faulty = true;
  await commit(world, host);
  await world.run(50);
  const checked = host.signaturesChecked;
  const votes = [null, sha256('other')].map((block_hash) =>
    signedVote(world, liar, { height: 1, round: 3, block_hash }),
  );
  await tell(world, liar, host, { type: 'votes', votes: [votes[0]] });
  assert.is(host.signaturesChecked, checked);
  await tell(world, liar, host, { type: 'votes', votes: [votes[1]] });
  await restart(world, host);
  for (const { node } of world.hosts.slice(0, 3)) {
    const { evidence, warnings } = node.status();
    assert.equal(
      evidence.map(({ validator, votes }) => [validator, votes.map(({ signature }) => signature)]),
      [[liar.key.publicKey, votes.map(({ signature }) => signature)]],
    );
    assert.match(warnings.join(), '"v3" has voted twice');
  }
});

test('a forged vote frames nobody, and a vote under a key that is no validator drops nobody', async () => {
  const world = await calmWorld();
  const [host, victim] = world.hosts;
  const stranger = await started(world, 'stranger');
  await commit(world, host);
  await tell(world, stranger, host, { type: 'votes', votes: [signedVote(world, stranger, { height: 2 })] });
  assert.equal(world.network.drops, []);
  const real = signedVote(world, victim, { height: 1, round: 3 });
  await tell(world, stranger, host, { type: 'votes', votes: [{ ...real, block_hash: sha256('other') }] });
  await tell(world, victim, host, { type: 'votes', votes: [real] });
  await tell(world, stranger, host, { type: 'votes', votes: [{ ...real, height: 2 }] });
  assert.equal([host.node.status().evidence, world.network.drops.map(({ peer }) => peer.name)], [[], ['stranger']]);
});

// The audit fails the run on a second vote.
for (const [loss, damage] of Object.entries({
  'its newest write': (disk) => disk.loseNewestWrites(1),
  'its last blocks too': (disk) => disk.loseNewestWrites(8),
  'its whole folder': (disk) => disk.wipe({ keepLocal: false }),
})) {
  test(`a validator that lost ${loss} in the middle of a round does not vote twice`, async () => {
    const world = await calmWorld();
    const [host, ...others] = world.hosts;
    for (let turn = 0; turn < 3; turn++) await commit(world, host);
    for (const other of others.slice(1)) other.pause();
    host.node.submit(world.faucet());
    await world.run(100);
    host.crash();
    damage(host.disk);
    await world.run(100);
    host.start();
    await within(world, 100, () => host.isServing);
    const request = world.faucet();
    host.node.submit(request);
    await world.run(3_000);
    for (const other of others) other.resume();
    await commit(world, host, request, 3_000);
    others[0].crash();
    await commit(world, host, world.faucet(), 1_500);
  });
}

test('a validator that was reset casts no vote below the height at which it last voted', async () => {
  const world = await calmWorld(1, (it) => it.addHost('follower'));
  const [host] = world.hosts;
  await commit(world, host);
  host.crash();
  host.disk.wipe({ keepLocal: true });
  host.disk.data.set('local/votes', JSON.stringify({ height: 2, votes: [] }));
  host.knownPeers = ['follower'];
  const mend = cutOff(world, [host]);
  host.start();
  await within(world, 100, () => host.isServing);
  const request = world.faucet();
  host.node.submit(request);
  await world.run(10_000);
  assert.is(host.height, 0);
  assert.match(host.node.status().warnings.join(), 'has voted at height 2');
  mend();
  assert.is((await commit(world, host, request, 1_000)).height, 2);
});

test('one validator cannot fill the buffer for later heights, nor push another out of it', () => {
  const early = new EarlyMessages();
  const vote = { type: 'prevote', height: 9, round: 0, block_hash: null };
  early.keepVote({ ...vote, public_key: 'honest' });
  for (let round = 0; round < 10_000; round++) early.keepVote({ ...vote, round, public_key: 'liar' });
  const { votes } = early.take(9);
  assert.equal([votes.length, votes[0].public_key], [1 + NODE_LIMITS.earlyVotes, 'honest']);
});

test.run();
