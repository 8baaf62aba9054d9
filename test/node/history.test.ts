import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { replay } from '../../src/node/replay.js';
import { blockHash } from '../../src/protocol/blocks/block.js';
import { checkCertifiedHeader } from '../../src/protocol/blocks/certificates.js';
import { Store } from '../../src/storage/store.js';
import { cutOff } from '../simulation/faults.js';
import { standInVerify } from '../simulation/stand-in-keys.js';
import { memoryDisk } from '../support/memory-disk.js';
import { rejectsCode, throwsCode } from '../support/refusals.js';
import { calmWorld, commit, hasReceipt, started, within } from './calm-world.js';

async function grow(world, host, blocks: number) {
  for (let count = 0; count < blocks; count++) {
    const request = world.faucet();
    host.node.submit(request);
    await within(world, 12_000, () => hasReceipt(host, request));
  }
  await world.run(100);
}

/** A lone validator and its follower at height 6. The validator is down, and its folder is back at height 3. */
async function rolledBack({ keepMark = false } = {}) {
  const world = await calmWorld(1, (it) => it.addHost('follower'));
  const [validator, follower] = world.hosts;
  await grow(world, validator, 6);
  validator.crash();
  validator.disk.loseNewestWrites(3, { keepMark });
  return { world, validator, follower };
}

async function start(world, host) {
  host.start();
  await within(world, 100, () => host.isServing);
}

for (const { who, knownPeers, lateMs } of [
  { who: 'a follower that it does not know of', knownPeers: [], lateMs: 2_000 },
  { who: 'a known follower that is slow to come', knownPeers: ['follower'], lateMs: 9_000 },
]) {
  test(`a lone validator from a backup makes no block before it has heard from ${who}`, async () => {
    const { world, validator } = await rolledBack();
    const mend = cutOff(world, [validator]);
    await start(world, Object.assign(validator, { knownPeers }));
    const request = world.faucet();
    validator.node.submit(request);
    await world.run(lateMs);
    assert.is(validator.height, 3);
    mend();
    assert.is((await commit(world, validator, request, 1_000)).height, 7);
  });
}

test('a lone validator from a backup is not misled by a follower that is as far behind, or by a late one', async () => {
  for (const lateMs of [5_000, 12_000]) {
    const world = await calmWorld(1, (it) => ['stale', 'fresh'].map((name) => it.addHost(name)));
    const [validator, stale, fresh] = world.hosts;
    await grow(world, validator, 3);
    stale.crash();
    await grow(world, validator, 3);
    validator.crash();
    validator.disk.loseNewestWrites(3);
    const mend = cutOff(world, [fresh]);
    await start(world, stale);
    await start(world, Object.assign(validator, { knownPeers: ['stale', 'fresh'], diskMs: 20 }));
    const request = world.faucet();
    (lateMs < 10_000 ? validator : fresh).node.submit(request);
    await world.run(lateMs);
    mend();
    assert.is((await commit(world, fresh, request, 2_000)).height, 7);
  }
});

test('a history that was discarded does not stop the chain a second time', async () => {
  const { world, validator, follower } = await rolledBack();
  const mend = cutOff(world, [validator]);
  validator.faulty = true;
  await start(world, validator);
  await grow(world, validator, 1);
  mend();
  await within(world, 10_000, () => validator.halt && follower.halt);
  for (const host of world.hosts) host.crash();
  await start(world, validator);
  await grow(world, validator, 5);
  await start(world, follower);
  await world.run(60_000);
  await grow(world, validator, 1);
  assert.equal([validator.node.status().health, validator.node.status().fork.ours.header.height], ['ok', 4]);
});

test('a lone validator goes on without a known peer that stays away, and says so', async () => {
  const { world, validator, follower } = await rolledBack();
  follower.crash();
  validator.faulty = true;
  await start(world, Object.assign(validator, { knownPeers: ['follower'] }));
  await grow(world, validator, 1);
  assert.equal(validator.logged.find(({ message }) => /without word/.test(message)).facts, { peers: ['follower'] });
});

test('a lone validator makes no block beside a peer that proves a later one but cannot bring those between', async () => {
  const world = await calmWorld(1);
  const [validator] = world.hosts;
  await grow(world, validator, 4);
  const recent = await started(world, 'recent', { snapshotSync: true });
  await within(world, 500, () => recent.node.status().height === 4);
  validator.crash();
  validator.disk.loseNewestWrites(2);
  await start(world, validator);
  validator.node.submit(world.faucet());
  await world.run(60_000);
  const { height, health, warnings } = validator.node.status();
  assert.equal([height, health], [2, 'stalled']);
  assert.match(warnings.join(), 'had reached height 4');
});

for (const blocks of [1, 3, 5]) {
  test(`a fork of ${blocks} blocks beside 3 stops both sides, with the certificates of its first height`, async () => {
    const { world, validator, follower } = await rolledBack();
    const mend = cutOff(world, [validator]);
    validator.faulty = true;
    await start(world, validator);
    await grow(world, validator, blocks);
    mend();
    await within(world, 2_500, () => validator.node.status().fork);
    throwsCode(() => validator.node.submit(world.faucet()), 'NODE_STOPPED');
    assert.is(validator.node.status().health, 'stalled');
    await within(world, 8_000, () => validator.halt && follower.halt);
    for (const { halt, node } of [validator, follower]) {
      const { ours, theirs } = halt.fork;
      assert.equal([halt.code, ours.header.height, theirs.header.height], ['CHAIN_FORKED', 4, 4]);
      assert.equal(ours, node.store.archive.certifiedHeader(4));
      checkCertifiedHeader(
        { chainId: world.chainId, validators: world.genesis.validators, verify: standInVerify },
        theirs,
      );
      for (const { header } of [ours, theirs]) assert.match(halt.message, blockHash(header));
      assert.not.match(halt.message, /reset|damaged/);
    }
    assert.equal([follower.halt.fork.ours, follower.height], [validator.halt.fork.theirs, 6]);
  });
}

test('a peer cannot stop a node with a fork that no quorum signed', async () => {
  const { world, validator, follower } = await rolledBack();
  const mend = cutOff(world, [validator]);
  validator.faulty = true;
  await start(world, validator);
  await grow(world, validator, 2);
  validator.conduct.tamper = (payload) => payload.replace(/^(\{"blocks".*?)"round":0/, '$1"round":1');
  mend();
  await world.run(40_000);
  assert.equal([follower.halt, follower.node.status().fork], [undefined, null]);
});

test('a validator that was replaced cannot stop the chain with another past, which is still reported', async () => {
  const world = await calmWorld(1, (it) => it.addHost('heir'));
  const [founder, heir] = world.hosts;
  await grow(world, founder, 2);
  const handOver = {
    add_validators: [{ name: heir.name, public_key: heir.key.publicKey }],
    remove_validators: [founder.key.publicKey],
  };
  await commit(world, founder, world.governance(handOver, founder));
  founder.crash();
  founder.disk.loseNewestWrites(2);
  founder.faulty = true;
  const mend = cutOff(world, [founder]);
  await start(world, founder);
  await grow(world, founder, 1);
  mend();
  await world.run(10_000);
  await grow(world, heir, 1);
  assert.equal([heir.node.status().fork.ours.header.height, heir.node.status().health], [2, 'ok']);
});

test('a node that has lost blocks says so, makes none, and fetches them from a peer however late', async () => {
  const { world, validator } = await rolledBack({ keepMark: true });
  const mend = cutOff(world, [validator]);
  await start(world, Object.assign(validator, { knownPeers: ['follower'] }));
  assert.match(validator.logged.at(-1).message, 'had reached height 6 or more, and its data now ends at 3');
  const { store } = validator.node;
  const scratch = await Store.open(memoryDisk(), store.genesis);
  await rejectsCode(replay({ store, scratch, verify: standInVerify }), 'HISTORY_MISSING');
  const request = world.faucet();
  validator.node.submit(request);
  await world.run(60_000);
  assert.equal([validator.height, validator.node.status().health], [3, 'stalled']);
  mend();
  assert.is((await commit(world, validator, request, 1_000)).height, 7);
  assert.equal([validator.node.status().health, validator.node.status().warnings], ['ok', []]);
});

test('a lone validator that has lost blocks and knows no peer stops, and says why', async () => {
  const { world, validator, follower } = await rolledBack({ keepMark: true });
  follower.crash();
  await start(world, validator);
  validator.node.submit(world.faucet());
  await within(world, 4_100, () => validator.halt);
  assert.equal([validator.halt.code, validator.height], ['HISTORY_MISSING', 3]);
});

test.run();
