import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Chain, requestsRoot } from '../../src/node/chain.js';
import { encode } from '../../src/node/peers/wire.js';
import { signProposal } from '../../src/node/sequencing/proposal.js';
import { blockHash } from '../../src/protocol/blocks/block.js';
import { lose } from '../simulation/faults.js';
import { FAULTY_VALIDATORS } from '../simulation/liars.js';
import { ACCOUNTS } from '../simulation/world.js';
import { calmWorld, commit, hasReceipt, signedVote, started, tell, within } from './calm-world.js';

const writesOf = ({ hosts }) => hosts.map(({ disk }) => disk.writes);
const headOf = (payload) => JSON.parse(payload.split('\n', 1)[0] || '{}');

/** The leader of height 1, which says only what the test has it say, and its heartbeats. */
async function withMuteLeader(protocol_version: number) {
  const world = await calmWorld(4, () => {}, { protocol_version });
  const [a, liar, b, c] = world.hosts;
  liar.faulty = true;
  const said = new Set();
  lose(world, (from, _to, payload) => from === liar && !said.has(payload) && headOf(payload).type !== 'heartbeat');
  const say = async (hosts, message) => {
    const { lines = [], ...head } = message;
    const payload = [JSON.stringify(head), ...lines].join('\n');
    said.add(payload);
    for (const to of hosts) await tell(world, liar, to, payload);
    said.clear();
  };
  return { world, liar, honest: [a, b, c], say };
}

for (const [version, whileHeld, atTheEnd] of [
  [1, 'pending', 'applied'],
  [2, 'expired', 'expired'],
]) {
  test(`at protocol ${version}, a request in a block that a leader holds back is ${whileHeld}, and then ${atTheEnd}`, async () => {
    const { world, liar, honest, say } = await withMuteLeader(version);
    const request = world.faucet({ expires: world.timeMs + 200 });
    const block = new Chain(liar.node.store).build([request], world.timeMs, liar.key.publicKey);
    await say(honest.slice(0, 2), signProposal(liar.key, block, 0, null));
    await world.run(60_000);
    assert.is(honest[0].node.statusOf(request.id).status, whileHeld);
    const votes = [signedVote(world, liar, { height: 1, block_hash: blockHash(block.header) })];
    await say(honest, { type: 'votes', votes });
    await world.run(10_000);
    assert.is(honest[0].node.statusOf(request.id).status, atTheEnd);
  });
}

for (const [version, round, blocks] of [
  [1, 1e9, 0],
  [1, 3, 0],
  [2, 1e9, 0],
  [2, 3, 1],
]) {
  test(`at protocol ${version}, a stray vote for round ${round} makes ${blocks} empty blocks, and the chain comes to rest`, async () => {
    const { world, liar, honest, say } = await withMuteLeader(version);
    await say(honest, { type: 'votes', votes: [signedVote(world, liar, { height: 1, round })] });
    await world.run(15_000);
    const before = writesOf(world);
    await world.run(30_000);
    assert.equal(writesOf(world), before);
    assert.equal(
      world.audit.blocks.map(({ entries }) => entries),
      Array(blocks).fill([]),
    );
  });
}

test('stray votes that take an idle chain through many rounds do not lengthen its timeouts', async () => {
  const { world, liar, honest, say } = await withMuteLeader(1);
  for (let round = 0; round < 40; round++) {
    await say(honest, { type: 'votes', votes: [signedVote(world, liar, { height: 1, round })] });
    await within(world, 2_000, () => honest.every(({ node }) => node.status().round > round));
  }
  await commit(world, honest[0], world.faucet(), 2_000);
});

test('a validator that feeds another its blocks slowly leads no more than its turns', async () => {
  const world = await calmWorld(4, (it) => {
    it.hosts[0].faulty = true;
    FAULTY_VALIDATORS['a slow sync peer'](it, it.hosts[0]);
  });
  for (let turn = 0; turn < 16; turn++) await commit(world, world.hosts[1], world.faucet(), 1_500);
  assert.is(world.audit.blocks.filter(({ header }) => header.proposer === world.hosts[0].key.publicKey).length, 4);
});

test('a crowd of slow strangers neither slows a node that catches up, nor keeps it from calling itself well', async () => {
  const world = await calmWorld(4, (it) => {
    for (let count = 0; count < 6; count++) {
      const stranger = Object.assign(it.addHost(`stranger ${count}`), { faulty: true });
      stranger.conduct.tamper = (payload) => {
        const head = headOf(payload);
        return head.blocks ? undefined : head.type === 'have' ? JSON.stringify({ ...head, height: 1e6 }) : payload;
      };
    }
  });
  for (let turn = 0; turn < 40; turn++) await commit(world, world.hosts[0]);
  const joiner = await started(world, 'joiner');
  await within(world, 2_000, () => joiner.height === 40);
  assert.is(joiner.node.status().health, 'ok');
});

test('health tells of a validator that stays behind, on that node and on the others', async () => {
  const world = await calmWorld();
  const [host, , , behind] = world.hosts;
  const mend = lose(world, (_from, to, payload) => to === behind && headOf(payload).type !== 'heartbeat');
  const request = world.faucet();
  host.node.submit(request);
  await world.run(20_000);
  assert.match(host.node.status().warnings.join(), /The validator "v3" has been behind the chain for 1\d seconds/);
  assert.match(behind.node.status().warnings.join(), 'This node has been behind the chain');
  assert.equal([host.node.status().health, behind.node.status().health], ['ok', 'stalled']);
  mend();
  await within(world, 6_000, () => world.hosts.every(({ node }) => node.status().warnings.length === 0));
});

test('health tells of a request that is left out while blocks are made', async () => {
  const world = await calmWorld(1, (it) => it.addHost('follower'));
  const [validator, follower] = world.hosts;
  const left = world.request({ warp: { by_ms: 1 } });
  const mend = lose(world, (from, _to, payload) => from === follower && payload.includes('"warp"'));
  follower.node.submit(left);
  for (let second = 0; second < 13; second++) {
    await commit(world, validator);
    await world.run(1_000);
  }
  assert.is(follower.node.status().health, 'stalled');
  assert.match(follower.node.status().warnings.join(), /A request whose turn it is has waited for 1\d seconds/);
  mend();
  await within(world, 3_500, () => hasReceipt(follower, left));
  assert.equal([follower.node.status().health, follower.node.status().warnings], ['ok', []]);
});

function withCalendar(world, members = {}) {
  const [key] = ACCOUNTS;
  const agreement = {
    contract_id: world.chainId,
    parties: { A: key.address },
    calendar: { zone: '+01:00', offset_s: 3_600 },
  };
  return world.request({ agreement, ...members }, [key]);
}

function proposal(world, liar, requests, more = {}) {
  const { header } = new Chain(liar.node.store).build([world.faucet()], world.timeMs, liar.key.publicKey);
  const block = { header: { ...header, height: 1_000, requests_root: requestsRoot(requests), ...more }, requests };
  return ['consensus', signProposal(liar.key, block, 0, null)];
}

const UNKNOWN_TO_RELEASE_1 = {
  'a header with awaited instances': (world, liar) => proposal(world, liar, [], { awaited: [world.chainId] }),
  'a proposal with a calendar': (world, liar) => proposal(world, liar, [withCalendar(world)]),
  'a proposal with an expired calendar': (world, liar) => proposal(world, liar, [withCalendar(world, { expires: 1 })]),
  'a batch with a calendar': (world) => [
    'requests',
    { type: 'requests', lines: [world.faucet().text, withCalendar(world).text] },
  ],
};

for (const [what, make] of Object.entries(UNKNOWN_TO_RELEASE_1)) {
  test(`at protocol 1, ${what} is not relayed, since release 1 would drop the relay`, async () => {
    const relayed = [];
    for (const version of [1, 2]) {
      const { world, liar, honest } = await withMuteLeader(version);
      let isRelayed = false;
      world.network.filters.clear();
      lose(world, (from, to, payload) => {
        if (!/"(awaited|calendar)"/.test(payload)) return false;
        isRelayed ||= from !== liar;
        return to !== honest[0];
      });
      const [topic, message] = make(world, liar);
      world.network.endpoint(liar, () => true).gossip(topic, encode(message));
      await world.run(1_000);
      relayed.push(isRelayed);
      assert.equal(world.network.drops, []);
    }
    assert.equal(relayed, [false, true]);
  });
}

test.run();
