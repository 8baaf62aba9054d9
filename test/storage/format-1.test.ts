import { cpSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { salvageLocalRecords } from '../../src/storage/local-records.js';
import { Store } from '../../src/storage/store.js';
import { memoryDisk } from '../support/memory-disk.js';
import { cleanUp, scratchFolder } from '../support/processes.js';
import { rejectsCode } from '../support/refusals.js';

let old: Map<string, string>;

test.before(async () => {
  const folder = scratchFolder();
  cpSync('test/compatibility/release-1/node/data', folder, { recursive: true });
  const disk = await openLevelDisk(folder);
  old = new Map(await disk.range({ prefix: '', limit: Infinity }));
  await disk.close();
});
test.after(cleanUp);

const valuesOf = (prefix) => [...old].filter(([key]) => key.startsWith(prefix)).map(([, text]) => text);
const STEPS = { checkpointRecords: 100 };

function assertWhole({ archive, head, state }: Store, data: Map<string, string>) {
  const heights = Array.from({ length: Number(old.get('height')) }, (_, index) => index + 1);
  assert.equal(
    heights.map((height) => JSON.stringify(archive.certifiedHeader(height))),
    valuesOf('header/'),
  );
  assert.is(heights.flatMap((height) => archive.requestLines(height)).join('\n'), valuesOf('requests/').join('\n'));
  assert.is(heights.flatMap((height) => archive.entryLines(height)).join('\n'), valuesOf('entries/').join('\n'));
  assert.equal([state.hash, [...state.keys('')].map((key) => state.get(key))], [head.stateHash, valuesOf('state/')]);
  const leftOver = [...data.keys()].filter((key) => /^(header|requests|entries|journal)\/|^migrated/.test(key));
  assert.equal([data.get('format'), leftOver, data.get('local/votes')], ['2', [], old.get('local/votes')]);
}

test('the migration moves every block, tells its progress, and is done once', async () => {
  const disk = memoryDisk(new Map(old));
  const told = [];
  const options = { ...STEPS, onMigration: (height) => told.push(height) };
  assertWhole(await Store.open(disk, undefined, options), disk.data);
  assertWhole(await Store.open(disk, undefined, options), disk.data);
  assert.equal(told, [0, 100, 200, Number(old.get('height'))]);
});

test('a migration that is killed before or after any write, with its last append torn, goes on at the next start', async () => {
  let kills = 0;
  for (let isKilled = true; isKilled; kills++) {
    const disk = memoryDisk(new Map(old));
    let moments = 0;
    const mayDie = () => assert.ok(moments++ < kills, 'killed');
    const write = async (batch) => (mayDie(), await disk.write(batch), mayDie());
    isKilled = await Store.open({ ...disk, write }, undefined, STEPS).then(
      () => false,
      ({ message }) => (assert.is(message, 'killed'), true),
    );
    if (disk.history.size > Number(disk.get('checkpoint') ?? 0)) disk.history.truncate(disk.history.size - 7);
    assertWhole(await Store.open(disk), disk.data);
  }
  assert.ok(kills > 8);
});

for (const [key, damage] of Object.entries({
  'header/000000000009': () => '{',
  'requests/000000000009/0': (text) => text.replace('"nonce":"', '"nonce":"x'),
  'entries/000000000009/0': (text) => text.replace('"height":9', '"height":8'),
})) {
  test(`the migration stops at damage to ${key} at every start, and deletes neither it nor the votes`, async () => {
    const disk = memoryDisk(new Map(old).set(key, damage(old.get(key))));
    for (let start = 0; start < 2; start++)
      await rejectsCode(Store.open(disk), 'STATE_CORRUPTED', 'Block 9 is missing');
    assert.equal([disk.data.has(key), (await salvageLocalRecords(disk)).votes], [true, old.get('local/votes')]);
  });
}

test.run();
