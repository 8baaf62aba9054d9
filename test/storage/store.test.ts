import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { salvageLocalRecords } from '../../src/storage/local-records.js';
import { Store } from '../../src/storage/store.js';
import { alice, bob, carol, localChain, certify } from '../support/local-chain.js';
import { memoryDisk } from '../support/memory-disk.js';
import { rejectsCode, throwsCode } from '../support/refusals.js';

const scratch = mkdtempSync(join(tmpdir(), 'stipula-store-'));
test.after(() => rmSync(scratch, { recursive: true }));

/** 70 rentals in one block, every other one with carol; then the first 10 are offered. */
async function busyChain(disk?) {
  const local = await localChain({}, disk);
  const contract = await local.deployRental();
  const agreements = Array.from({ length: 70 }, (_, n) => local.rentalAgreement(contract, n % 2 ? carol : bob));
  await local.commit(agreements);
  await local.commit(
    agreements.slice(0, 10).map(({ id }) => local.call(id, alice, 'offer', { arguments: { description: 'a\nbike' } })),
  );
  return { ...local, contract, agreements };
}

async function listAll(store, filter, limit) {
  const all = [];
  for (let page = { next: undefined }, count = 0; count === 0 || (page.next && count < 100); count++) {
    page = await store.listInstances(filter, { limit, cursor: page.next });
    all.push(...page.ids);
  }
  return all.sort((a, b) => a.localeCompare(b));
}

test('LevelDB keeps the head, history and lists across a restart, and one node to a folder', async () => {
  const folder = join(scratch, 'restart');
  const { store: before, agreements, contract } = await busyChain(await openLevelDisk(folder));
  await rejectsCode(openLevelDisk(folder), 'FOLDER_IN_USE', folder);
  await before.saveLocal({ votes: 'mine' });
  await before.close();

  const store = await Store.open(await openLevelDisk(folder));
  assert.equal(store.head, before.head);
  assert.is(store.readLocal('votes'), 'mine');
  assert.equal(
    store.archive.requestLines(2),
    agreements.map(({ text }) => text),
  );
  for (const { id, message, signatures } of agreements) {
    assert.is(store.archive.receipt(id).instance_id, id);
    assert.equal(store.archive.envelope(id), { message, signatures });
  }
  assert.equal(
    [1, 2, 3].map((step) => store.archive.step(agreements[9].id, step)?.state),
    ['Agreed', 'Offered', undefined],
  );
  const ids = (keep) =>
    agreements
      .filter((_, n) => keep(n))
      .map(({ id }) => id)
      .sort((a, b) => a.localeCompare(b));
  assert.equal(
    await listAll(store, {}, 7),
    ids(() => true),
  );
  assert.equal(
    await listAll(store, { party: carol.address }, 35),
    ids((n) => n % 2),
  );
  assert.equal(
    await listAll(store, { state: 'Agreed' }, 8),
    ids((n) => n >= 10),
  );
  assert.equal(
    await listAll(store, { party: bob.address, contract, state: 'Offered' }, 2),
    ids((n) => n < 10 && n % 2 === 0),
  );
  await store.close();
});

test('a block is one sync of the log and no write of keys, and none follows a sync that failed', async () => {
  const local = await localChain();
  const { disk } = local;
  const before = new Map(disk.data);
  let syncs = 0;
  disk.history.sync = async () => {
    syncs++;
  };
  await local.deployRental();
  assert.equal([syncs, disk.data], [1, before]);
  const { size } = disk.history;
  disk.history.sync = () => Promise.reject(new Error('full'));
  await rejectsCode(local.send({ warp: { by_ms: 1 } }), undefined, 'full');
  disk.history.sync = async () => undefined;
  await rejectsCode(local.store.saveLocal({ evidence: 'later' }), undefined, 'full');
  assert.throws(() => local.store.saveVotes('later'), 'full');
  assert.is(disk.history.size, size, 'what a failed sync covered is not left to be read');
  assert.equal([(await Store.open(disk)).head.height, disk.get('local/evidence')], [1, undefined]);
});

test('a checkpoint that fails is told at the next write, and loses nothing', async () => {
  const disk = memoryDisk();
  const local = await localChain({}, disk, { checkpointRecords: 2 });
  disk.write = () => Promise.reject(new Error('full'));
  const warp = () => local.send({ warp: { by_ms: 1 } });
  await rejectsCode(warp().then(warp).then(warp).then(warp), undefined, 'full');
  assert.equal((await Store.open(memoryDisk(disk.data, disk.history))).head, local.store.head);
});

test("a locked block's requests are stored once, and the lock outlives a crash and a reset", async () => {
  const [local, unlocked] = [await localChain(), await localChain()];
  const [block, same] = await Promise.all(
    [local, unlocked].map(async (chain) => {
      const contract = await chain.deployRental();
      return chain.build(Array.from({ length: 70 }, () => chain.rentalAgreement(contract)));
    }),
  );
  await local.store.saveVotes('locked', block);
  await local.store.saveVotes('a round later');
  const lines = [JSON.stringify(block.header), ...block.requests.map(({ text }) => text)];
  const crashed = await Store.open(memoryDisk(new Map(local.disk.data), local.disk.history));
  assert.equal([crashed.readLocal('votes'), crashed.lockedBlockLines()], ['a round later', lines]);
  assert.equal(await salvageLocalRecords(local.disk), { votes: 'a round later', 'locked-block': lines.join('\n') });

  await local.store.commit(block, certify(block.header));
  await unlocked.store.commit(same, certify(same.header));
  assert.ok(local.disk.history.size - unlocked.disk.history.size < 1_000);
  assert.equal(local.store.archive.requestLines(2), lines.slice(1));
});

test('lists are the same before, during and after a checkpoint, and after a crash', async () => {
  const { store, disk, ...local } = await busyChain();
  await store.checkpoint();
  await local.commit(local.agreements.slice(0, 7).map(({ id }) => local.call(id, alice, 'withdraw')));
  await local.commit([local.rentalAgreement(local.contract)]);
  const counts = (of) =>
    Promise.all(['Agreed', 'Offered', 'Withdrawn'].map(async (state) => (await listAll(of, { state }, 2)).length));
  const crashed = await Store.open(memoryDisk(new Map(disk.data), disk.history));
  const before = await counts(store);
  const during = (void store.checkpoint(), counts(store));
  assert.equal([before, await during, await counts(store), await counts(crashed)], Array(4).fill([61, 3, 7]));
});

test('a checkpoint that LevelDB dropped before a later one is reported at every start', async () => {
  const local = await localChain();
  const { disk, store } = local;
  const lost = await local.deployRental().then(() => new Map(disk.data));
  await store.checkpoint();
  disk.data.clear();
  for (const [key, value] of lost) disk.data.set(key, value);
  await local.send({ warp: { by_ms: 1 } });
  await store.checkpoint();
  for (let start = 0; start < 2; start++) await rejectsCode(Store.open(disk), 'STATE_CORRUPTED', 'LevelDB has lost');
});

test("a kill before a snapshot's last checkpoint, with the next block in the log, leaves a node that starts", async () => {
  const source = await localChain();
  await source.deployRental();
  const { state, head } = source.store.freeze();
  const { disk, store, chain } = await localChain();
  disk.write = () => new Promise(() => undefined);
  store.beginImport(head.certified, []);
  void store.importChunk(state.prove({ prefix: '' }));
  const next = source.build([source.request({ warp: { by_ms: 1 } })]);
  void chain.commit(chain.execute(next), certify(next.header));
  const reopened = await Store.open({ ...memoryDisk(disk.data, disk.history), mark: disk.mark });
  assert.equal([reopened.head.height, reopened.lostUpTo, disk.history.size], [0, undefined, 0]);
});

test('a list waits for the sync of what it tells', async () => {
  const local = await localChain();
  const contract = await local.deployRental();
  const told = [];
  local.disk.history.sync = () => sleep(20).then(() => void told.push('synced'));
  void local.commit([local.rentalAgreement(contract)]);
  told.push((await local.store.listInstances({}, { limit: 5 })).ids.length);
  assert.equal(told, ['synced', 1]);
});

test('a reset keeps the votes although the requests of their lock are damaged', async () => {
  const local = await localChain();
  await local.store.saveVotes('locked', local.build([local.request({ warp: { by_ms: 1 } })]));
  await local.store.close();
  local.disk.history.bytes[50] ^= 1;
  assert.equal(await salvageLocalRecords(local.disk), { votes: 'locked' });
});

test('another chain, a newer format and no chain are each refused, with nothing written', async () => {
  const { disk, genesis } = await localChain();
  const before = new Map(disk.data);
  await rejectsCode(Store.open(disk, { ...genesis, name: 'other' }), 'WRONG_CHAIN');
  assert.equal(disk.data, before);
  await rejectsCode(Store.open(memoryDisk(before.set('format', '3'))), 'NEWER_FORMAT', 'format 3');
  await rejectsCode(Store.open(memoryDisk()), 'FOLDER_EMPTY');
});

test('a damaged record is never served: it is reported with the height and both hashes', async () => {
  const { disk, store: before, agreements } = await busyChain();
  const key = `instance/${agreements[0].id}`;
  await before.close();
  const store = await Store.open(disk);
  disk.data.set(`state/${key}`, disk.get(`state/${key}`).replace('"12"', '"1"'));
  const reported = [];
  store.onCorruption = (error) => reported.push(error.code);
  const bothHashes = /At height 3, .* hash [0-9a-f]{64}, where the chain certifies [0-9a-f]{64}.*node reset/;
  throwsCode(() => store.state.get(key), 'STATE_CORRUPTED', bothHashes);
  assert.equal(reported, ['STATE_CORRUPTED']);
  disk.data.set('flushed-root', '0'.repeat(64));
  await rejectsCode(Store.open(disk), 'STATE_CORRUPTED', bothHashes);
});

test('a snapshot comes in checked chunks, resumes, and survives the source moving on', async () => {
  const source = await busyChain();
  const disk = memoryDisk();
  let store = await Store.open(disk, source.genesis);
  const chunkOf = ({ state }) =>
    state.prove({ prefix: '', after: store.importing.after }, { keys: 20, length: Infinity });

  const first = source.store.freeze();
  store.beginImport(first.head.certified, []);
  for (let chunk = 0; chunk < 6; chunk++) await store.importChunk(chunkOf(first));
  const { after } = store.importing;
  const forged = chunkOf(first);
  throwsCode(() => store.importChunk({ ...forged, values: forged.values.with(0, '9') }), 'INVALID_PROOF');

  store = await Store.open(disk);
  store.beginImport(first.head.certified, []);
  assert.is(store.importing.after, after);

  await source.commit([source.call(source.agreements[0].id, alice, 'withdraw')]);
  await source.send({ warp: { by_ms: 1 } });
  const second = source.store.freeze();
  store.beginImport(second.head.certified, []);
  for (let chunk = 0; store.importing && chunk < 100; chunk++) await store.importChunk(chunkOf(second));

  store = await Store.open(disk);
  assert.equal(store.head, source.store.head);
  assert.is(store.firstHeight, store.head.height + 1);
  for (const state of ['Offered', 'Withdrawn']) {
    assert.equal(await listAll(store, { state }, 50), await listAll(source.store, { state }, 50));
  }
  assert.equal(await listAll(store, { state: 'Withdrawn' }, 50), [source.agreements[0].id]);
});

test.run();
