import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { storageError } from '../../src/storage/error-codes.js';
import { throwsCode } from '../support/refusals.js';
import { calmWorld, commit, hasReceipt, overhear, within } from './calm-world.js';

test('a node warns of an upgrade that it does not know, and stops at its height, also after a restart', async () => {
  const world = await calmWorld();
  const [host] = world.hosts;
  await commit(world, host, world.governance({ upgrade: { protocol_version: 99, height: 3 } }, host));
  assert.match(host.node.status().warnings.join(), 'will stop at height 3');
  const last = world.faucet();
  host.node.submit(last);
  await within(world, 300, () => world.hosts.every(({ halt }) => halt?.code === 'UPGRADE_REQUIRED'));
  assert.ok(hasReceipt(host, last));
  throwsCode(() => host.node.submit(world.faucet()), 'NODE_STOPPED');
  host.crash();
  host.start();
  await within(world, 300, () => host.halt);
  assert.equal([host.halt.code, host.height], ['UPGRADE_REQUIRED', 2]);
});

for (const role of ['v0', 'follower']) {
  test(`a node (${role}) that executes a certified block differently stops with the height and both hashes`, async () => {
    const world = await calmWorld(4, (it) => it.addHost('follower'));
    const host = world.hosts.find(({ name }) => name === role);
    const { store } = host.node;
    const prepare = store.prepare.bind(store);
    store.prepare = (writes) => ({ ...prepare(writes), root: sha256('divergent') });
    await commit(world, world.hosts[1]);
    const certified = world.hosts[1].node.status().state_hash;
    assert.equal([host.halt.code, host.height], ['STATE_MISMATCH', 0]);
    for (const words of ['height 1', certified, sha256('divergent'), 'stipula node reset']) {
      assert.match(host.halt.message, words);
    }
  });
}

test('a read that does not match the state hash stops the node, and the others go on', async () => {
  const world = await calmWorld();
  const [host, other] = world.hosts;
  host.crash();
  host.disk.data.set('state/asset/EUR', '{}');
  host.start();
  await world.run(2_000);
  await commit(world, other);
  assert.equal([host.halt.code, host.height], ['STATE_CORRUPTED', 0]);
});

test('a node whose disk fails stops, and sends no vote that it could not store', async () => {
  const world = await calmWorld();
  const [host, other] = world.hosts;
  host.disk.failure = storageError('DISK_FULL', 'The disk is full.');
  const heard = overhear([host]);
  await commit(world, other);
  await world.run(5_000);
  assert.equal([host.halt.code, heard], ['DISK_FULL', []]);
  void host.stop();
  await within(world, 100, () => host.isDown);
});

test('a listener that throws stops neither the node nor the other listeners', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  const heights = [];
  host.node.onBlock(() => JSON.parse('{'));
  const unsubscribe = host.node.onBlock(({ header }) => heights.push(header.height));
  await commit(world, host);
  unsubscribe();
  await commit(world, host);
  assert.equal([heights, host.halt], [[1], undefined]);
});

test.run();
