import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { HaltError } from '../../src/protocol/errors.js';
import { HISTORY_FILE, MARK_FILE } from '../../src/storage/disk.js';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { Store } from '../../src/storage/store.js';
import { bob, localChain } from '../support/local-chain.js';
import { rejectsCode } from '../support/refusals.js';

const scratch = mkdtempSync(join(tmpdir(), 'stipula-damage-'));
const [whole, copy] = [join(scratch, 'whole'), join(scratch, 'copy')];
const HEIGHT = 16;
let genesis, levelLog, history;

// The folder is copied while it is open, as a kill would leave it: with blocks after the last checkpoint.
test.before(async () => {
  const live = join(scratch, 'live');
  const local = await localChain({}, await openLevelDisk(live));
  const contract = await local.deployRental();
  while (local.store.head.height < HEIGHT) {
    await local.commit([local.rentalAgreement(contract, bob)]);
    if (local.store.head.height % 3 === 0 && local.store.head.height <= 12) await local.store.checkpoint();
  }
  cpSync(live, whole, { recursive: true });
  await local.store.close();
  genesis = local.store.genesis;
  const fileOf = (name) => ({ name, bytes: readFileSync(join(whole, name)) });
  levelLog = fileOf(readdirSync(whole).find((name) => name.endsWith('.log')));
  history = fileOf(HISTORY_FILE);
});
test.after(() => rmSync(scratch, { recursive: true }));

function freshCopy({ name, bytes } = history) {
  rmSync(copy, { recursive: true, force: true });
  cpSync(whole, copy, { recursive: true });
  writeFileSync(join(copy, name), bytes);
}

const flipped = ({ name, bytes }, offset: number) => ({
  name,
  bytes: bytes.map((byte, at) => (at === offset ? byte ^ 0x40 : byte)),
});
const spread = ({ bytes }) => Array.from({ length: 20 }, (_, index) => Math.floor(((index + 0.5) * bytes.length) / 20));

/** What the store has to say of the copy, once all of it has been read. */
async function verdict() {
  const disk = await openLevelDisk(copy);
  try {
    const { lostUpTo, head, archive, state } = await Store.open(disk, genesis);
    for (let height = 1; height <= head.height; height++) {
      for (const line of archive.entryLines(height)) assert.ok(archive.envelope(JSON.parse(line).request_id));
    }
    for (const key of state.keys('')) state.get(key);
    return lostUpTo ? `lost up to ${lostUpTo}` : `whole at ${head.height}`;
  } catch (error) {
    if (!(error instanceof HaltError)) throw error;
    return error.code;
  } finally {
    await disk.close();
  }
}

test('a flipped bit anywhere in the history is noticed, also at the next start, and nothing after it is cut off', async () => {
  for (const offset of [2, 12, ...spread(history).slice(0, -1)]) {
    freshCopy(flipped(history, offset));
    assert.equal([await verdict(), await verdict()], ['STATE_CORRUPTED', 'STATE_CORRUPTED'], `at byte ${offset}`);
    assert.is(statSync(join(copy, HISTORY_FILE)).size, history.bytes.length);
  }
  freshCopy(flipped(history, history.bytes.length - 50));
  assert.equal([await verdict(), await verdict()], Array(2).fill(`lost up to ${HEIGHT}`));
});

test('what LevelDB drops of its own log is made up from the history, or else noticed, also at the next start', async () => {
  const verdicts = new Set();
  for (const offset of [20, ...spread(levelLog)]) {
    freshCopy(flipped(levelLog, offset));
    const first = await verdict();
    verdicts.add(first);
    assert.is(await verdict(), first);
  }
  verdicts.delete('STATE_CORRUPTED');
  assert.equal([...verdicts], [`whole at ${HEIGHT}`]);
  freshCopy();
  rmSync(join(copy, levelLog.name));
  assert.is(await verdict(), `whole at ${HEIGHT}`);
});

test('a history that is cut short or deleted is noticed', async () => {
  freshCopy();
  truncateSync(join(copy, HISTORY_FILE), history.bytes.length - 100);
  assert.is(await verdict(), `lost up to ${HEIGHT}`);
  freshCopy();
  rmSync(join(copy, HISTORY_FILE));
  assert.is(await verdict(), 'STATE_CORRUPTED');
});

test('a folder with no mark is judged by what was dropped', async () => {
  for (const [file, expected] of [
    [history, `whole at ${HEIGHT}`],
    [flipped(history, history.bytes.length - 50), `lost up to ${HEIGHT}`],
  ]) {
    freshCopy(file);
    rmSync(join(copy, MARK_FILE));
    assert.equal([await verdict(), await verdict()], [expected, expected]);
  }
});

test('a write that a power cut tore, and a mark that is damaged, are no loss', async () => {
  for (const torn of [history.bytes.subarray(0, 9), history.bytes.subarray(0, 700), Buffer.alloc(5_000)]) {
    freshCopy({ ...history, bytes: Buffer.concat([history.bytes, torn]) });
    assert.is(await verdict(), `whole at ${HEIGHT}`);
    assert.is(statSync(join(copy, HISTORY_FILE)).size, history.bytes.length);
  }
  writeFileSync(join(copy, MARK_FILE), readFileSync(join(copy, MARK_FILE), 'latin1').replace('0', '1'));
  assert.is(await verdict(), `whole at ${HEIGHT}`);
});

test('a folder that has lost its file CURRENT is not founded anew over what it holds', async () => {
  freshCopy();
  rmSync(join(copy, 'CURRENT'));
  await rejectsCode(openLevelDisk(copy), 'DISK_FAILED');
  assert.equal(readFileSync(join(copy, levelLog.name)), levelLog.bytes);
});

test.run();
