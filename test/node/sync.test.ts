import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NODE_LIMITS } from '../../src/node/limits.js';
import { replay } from '../../src/node/replay.js';
import { decodeAnswer, encode } from '../../src/node/peers/wire.js';
import { addressOf } from '../../src/protocol/keys/address.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { Store } from '../../src/storage/store.js';
import { lose } from '../simulation/faults.js';
import { lyingInSync } from '../simulation/liars.js';
import { standInVerify } from '../simulation/stand-in-keys.js';
import { ACCOUNTS } from '../simulation/world.js';
import { memoryDisk } from '../support/memory-disk.js';
import { rejectsCode, throwsCode } from '../support/refusals.js';
import { calmWorld, commit, started, within } from './calm-world.js';

const stateHashOf = (host) => host.node?.status().state_hash;
const caughtUp = (world, host, limitMs) => within(world, limitMs, () => host.height === world.hosts[0].height);
const validatorOf = ({ name, key }) => ({ name, public_key: key.publicKey });

async function chainOf(blocks: number, validators = 4, prepare?, genesis?) {
  const world = await calmWorld(validators, prepare, genesis);
  const issue = (index) => ({ issuer: ACCOUNTS[0].address, symbol: `A${index}`, decimals: 0, supply: '1' });
  for (let index = 0; index < blocks; index++) {
    await commit(world, world.hosts[0], world.request({ issue: issue(index) }, [ACCOUNTS[0]]));
  }
  return world;
}

/** A state of several chunks, and validators that the genesis does not know. */
async function largeChain() {
  const members = Array.from({ length: 4_100 }, (_, index) => ({
    address: addressOf(sha256(`${index}`)),
    may_issue: true,
  }));
  const world = await chainOf(1, 1, (it) => it.addHost('heir'), { members });
  const [founder, heir] = world.hosts;
  const handOver = { add_validators: [validatorOf(heir)], remove_validators: [founder.key.publicKey] };
  await commit(world, founder, world.governance(handOver, founder));
  await commit(world, founder);
  return world;
}

/** Counts the answers of one kind that each host gives. */
function countAnswers(world, member: string) {
  const counts = new Map();
  lose(world, (from, _to, payload) => {
    if (payload.startsWith(`{"${member}":`)) counts.set(from, (counts.get(from) ?? 0) + 1);
    return false;
  });
  return counts;
}

const replayed = async ({ node: { store } }) =>
  replay({ store, scratch: await Store.open(memoryDisk(), store.genesis), verify: standInVerify });

test('a new node fetches blocks from several peers at once, shows its progress, and checks only certificates', async () => {
  const world = await chainOf(80);
  const answers = countAnswers(world, 'blocks');
  const joiner = await started(world, 'joiner', { diskMs: 50 });
  await within(world, 5_000, () => joiner.height === 40);
  const { health, sync } = joiner.node.status();
  assert.equal([health, sync], ['syncing', { mode: 'blocks', target_height: 80, percent: 50, seconds_left: 1 }]);
  await within(world, 5_000, () => stateHashOf(joiner) === stateHashOf(world.hosts[0]));
  assert.equal([joiner.node.status().health, joiner.node.status().sync], ['ok', null]);
  assert.ok(answers.size > 1);
  assert.ok(joiner.signaturesChecked < 80 * 3 + 20, `${joiner.signaturesChecked} signatures`);
});

test('a peer that stalls is skipped, and one that lies is dropped', async () => {
  const world = await chainOf(40, 1, (it) => ['staller', 'liar'].map((name) => it.addHost(name)));
  const [honest, staller, liar] = world.hosts;
  const forged = world.faucet().text;
  staller.conduct.tamper = (payload) => (payload.startsWith('{"blocks"') ? undefined : payload);
  liar.conduct.tamper = (payload) =>
    payload.startsWith('{"blocks"') ? payload.replace(/\n.*/, `\n${forged}`) : payload;
  const mend = lose(world, (from) => from === honest);
  const joiner = await started(world, 'joiner');
  await world.run(500);
  mend();
  await caughtUp(world, joiner, 5_000);
  assert.equal(
    world.network.drops.map(({ by, peer }) => [by.name, peer.name]),
    [['joiner', 'liar']],
  );
});

test('a height that is claimed and never shown does not keep a validator from voting', async () => {
  const world = await chainOf(1, 4, (it) => it.addHost('liar'));
  const [host, dead, , , liar] = world.hosts;
  liar.faulty = true;
  liar.conduct.tamper = (payload) =>
    /^\{("type":"have"|"height")/.test(payload) ? encode({ ...JSON.parse(payload), height: 1e9 }) : payload;
  dead.crash();
  host.crash();
  host.start();
  await within(world, 100, () => host.isServing);
  await commit(world, host, world.faucet(), 4_000);
  assert.is(host.node.status().health, 'ok');
});

test('a snapshot is traced across a change of validators, resumes after a crash, and is followed by blocks', async () => {
  const world = await largeChain();
  const chunks = countAnswers(world, 'proof');
  const joiner = await started(world, 'joiner', { snapshotSync: true });
  await within(world, 500, () => joiner.disk.data.has('import'));
  assert.equal([joiner.node.status().health, joiner.node.status().sync.mode], ['syncing', 'snapshot']);
  assert.ok(joiner.node.status().sync.records > 1_000 && joiner.node.status().sync.percent > 0);
  throwsCode(() => joiner.node.submit(world.faucet()), 'NODE_SYNCING');
  joiner.crash();
  const { request_id } = await commit(world, world.hosts[0]);
  chunks.clear();
  joiner.snapshotSync = false;
  joiner.start();
  await caughtUp(world, joiner, 1_000);
  await commit(world, joiner);
  assert.equal([joiner.node.status().first_height, joiner.node.statusOf(request_id).status], [4, 'applied']);
  assert.ok([...chunks.values()].reduce((sum, count) => sum + count) <= 3);
  assert.is(stateHashOf(joiner), stateHashOf(world.hosts[0]));

  const early = world.audit.blocks[0].requests[0];
  assert.equal(joiner.node.submit(early), { request_id: early.id, status: 'included', height: 1 });
  const { executed, blocks, state_records } = await replayed(joiner);
  assert.equal([executed, blocks, state_records > 4_100], [false, 2, true]);
});

test('a request that was applied before a snapshot is not called expired by a node that held it as pending', async () => {
  const world = await chainOf(1, 1);
  const [validator] = world.hosts;
  const [forgotten, remembered] = [1_000, 60_000].map((lifeMs) => world.faucet({ expires: world.timeMs + lifeMs }));
  world.network.topology = () => false;
  const joiner = await started(world, 'joiner', { snapshotSync: true });
  for (const request of [forgotten, remembered]) for (const { node } of [joiner, validator]) node.submit(request);
  await world.run(2_000);
  validator.node.submit(world.faucet());
  await world.run(100);
  world.network.topology = () => true;
  world.network.reconnect();
  await caughtUp(world, joiner, 1_000);
  await world.run(70_000);
  await commit(world, validator);
  assert.is(validator.node.statusOf(forgotten.id).status, 'applied');
  assert.equal(
    [joiner.node.statusOf(forgotten.id), joiner.node.statusOf(remembered.id).status],
    [undefined, 'included'],
  );
});

test('a snapshot that no peer holds any more is begun again, past a peer that lies', async () => {
  const world = await largeChain();
  const joiner = await started(world, 'joiner', { snapshotSync: true });
  await within(world, 500, () => joiner.disk.data.has('import'));
  joiner.crash();
  await commit(world, world.hosts[0]);
  await world.run(700_000);
  lyingInSync(world, world.hosts[0]);
  joiner.start();
  await caughtUp(world, joiner, 20_000);
  assert.equal([joiner.node.store.firstHeight, joiner.node.store.state.hash], [5, stateHashOf(world.hosts[1])]);
});

test('a node whose neighbours all began from later snapshots says what it lacks', async () => {
  const world = await chainOf(2, 1);
  const recent = await started(world, 'recent', { snapshotSync: true });
  await caughtUp(world, recent, 500);
  world.network.topology = (a, b) => a === recent || b === recent;
  const stranded = await started(world, 'stranded');
  await world.run(5_000);
  assert.is(stranded.node.status().health, 'stalled');
  assert.match(stranded.node.status().warnings.join(), 'No neighbour holds block 1');
});

test('strangers cannot make a node hold many snapshots, or answer many questions at once', async () => {
  const world = await chainOf(1, 1, (it) => it.addHost('stranger'));
  const [host, stranger] = world.hosts;
  const ask = () => world.network.ask(stranger, host, encode({ type: 'snapshot' }), 100);
  const heights = [];
  for (let turn = 0; turn < 4; turn++) {
    void ask().then((answer) => heights.push(decodeAnswer('snapshot', answer).certified.header.height));
    await world.run(20);
    await commit(world, host);
  }
  assert.equal(heights, [1, 2, 2, 2]);
  world.network.weather = { ...world.network.weather, jitterMs: 0 };
  const flood = Promise.allSettled(Array.from({ length: 50 }, ask));
  await world.run(200);
  assert.is((await flood).filter(({ status }) => status === 'fulfilled').length, NODE_LIMITS.questionsPerPeer);
});

test('a follower becomes a validator without a restart, and one that is removed follows on', async () => {
  const world = await chainOf(1, 4, (it) => it.addHost('fifth'));
  const [first, second, , , fifth] = world.hosts;
  await commit(world, first, world.governance({ add_validators: [validatorOf(fifth)] }, first));
  await commit(world, first, world.governance({ remove_validators: [first.key.publicKey] }, first));
  second.crash();
  for (let turn = 0; turn < 4; turn++) await commit(world, first, world.faucet(), 50);
  assert.equal([first.node.status().validator, fifth.node.status().validator], [false, true]);
  assert.ok(first.node.store.head.certified.certificate.signatures.some((it) => it.public_key === fifth.key.publicKey));
  assert.equal(await replayed(first), {
    height: 7,
    state_hash: stateHashOf(fifth),
    blocks: 7,
    requests: 7,
    state_records: [...first.node.store.state.keys('')].length,
    executed: true,
  });
});

/** Each stores a block again with a change, as a fault before the checksum would. */
const DAMAGE = {
  'a request': [2, { requests: (line) => line.replace('"A1"', '"A9"') }, /height 2.*requests have the root/],
  'a receipt': [2, { entries: (line) => line.replace('applied', 'failed') }, /height 2.*receipts have the root/],
  'a certificate': [1, { certificate: { round: 1 } }, /height 1.*false signature/],
};

for (const [what, [height, damage, words]] of Object.entries(DAMAGE)) {
  test(`a replay finds damage to ${what}, and names its height`, async () => {
    const world = await chainOf(3, 1);
    const [host] = world.hosts;
    const { archive } = host.node.store;
    const { header, certificate } = archive.certifiedHeader(height);
    const { requests = String, entries = String } = damage;
    archive.storeBlock(
      { header, certificate: { ...certificate, ...damage.certificate } },
      () => archive.requestLines(height).map(requests),
      archive.entryLines(height).map(entries),
    );
    void host.node.store.checkpoint();
    await world.run(50);
    await rejectsCode(replayed(host), 'STATE_MISMATCH', words);
  });
}

test('a replay finds a block that is missing from the index, and one that is damaged in the log', async () => {
  const world = await chainOf(3, 1);
  const [host] = world.hosts;
  void host.node.store.checkpoint();
  await world.run(50);
  const offset = Number(host.disk.data.get('block/000000000001'));
  host.disk.data.delete('block/000000000002');
  await rejectsCode(replayed(host), 'STATE_MISMATCH', /height 2.*missing/);
  host.crash();
  host.disk.history.bytes[offset + 100] ^= 1;
  host.start();
  await within(world, 100, () => host.isServing);
  await rejectsCode(replayed(host), 'STATE_CORRUPTED', `damaged at byte ${offset}`);
});

test('a replay finds a damaged record that no block has read since', async () => {
  const world = await chainOf(3, 1);
  const [host] = world.hosts;
  host.crash();
  host.disk.data.set('state/asset/USD', '{}');
  host.start();
  await within(world, 100, () => host.isServing);
  await rejectsCode(replayed(host), 'STATE_CORRUPTED', 'asset/USD');
});

test.run();
