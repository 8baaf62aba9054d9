import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { HaltError } from '../../src/protocol/errors.js';
import { MARK_FILE } from '../../src/storage/disk.js';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { Store } from '../../src/storage/store.js';
import { bob, localChain } from '../support/local-chain.js';
import { rejectsCode } from '../support/refusals.js';

const scratch = mkdtempSync(join(tmpdir(), 'stipula-damage-'));
const [whole, copy] = [join(scratch, 'whole'), join(scratch, 'copy')];
const HEIGHT = 16;
let genesis, logName, logBytes;

test.before(async () => {
  const local = await localChain({}, await openLevelDisk(whole));
  const contract = await local.deployRental();
  while (local.store.head.height < HEIGHT) await local.commit([local.rentalAgreement(contract, bob)]);
  await local.store.close();
  genesis = local.store.genesis;
  logName = readdirSync(whole).find((name) => name.endsWith('.log'));
  logBytes = readFileSync(join(whole, logName));
});
test.after(() => rmSync(scratch, { recursive: true }));

function freshCopy(log = logBytes) {
  rmSync(copy, { recursive: true, force: true });
  cpSync(whole, copy, { recursive: true });
  writeFileSync(join(copy, logName), log);
}

const flipped = (offset: number) => logBytes.map((byte, at) => (at === offset ? byte ^ 0x40 : byte));

/** What the store has to say of the copy. */
async function verdict() {
  const disk = await openLevelDisk(copy);
  try {
    const { lostUpTo, head } = await Store.open(disk, genesis);
    return lostUpTo ? `lost up to ${lostUpTo}` : `whole at ${head.height}`;
  } catch (error) {
    if (!(error instanceof HaltError)) throw error;
    return error.code;
  } finally {
    await disk.close();
  }
}

/** Where the length of each record stands in the last of the log's 32 KiB blocks. LevelDB takes a false one for the end. */
function lastLengths() {
  const offsets = [];
  for (let at = logBytes.length - (logBytes.length % 32_768); at < logBytes.length;) {
    offsets.push(at + 5);
    at += 7 + logBytes.readUInt16LE(at + 4);
  }
  return offsets;
}

test('a flipped bit anywhere in the log is noticed, also at the next start', async () => {
  assert.ok(logBytes.length > 32_768);
  const spread = Array.from({ length: 20 }, (_, index) => Math.floor(((index + 0.5) * logBytes.length) / 20));
  const verdicts = new Set();
  for (const offset of [20, ...spread, ...lastLengths().slice(-3)]) {
    freshCopy(flipped(offset));
    verdicts.add(await verdict()).add(await verdict());
  }
  assert.equal(verdicts, new Set(['STATE_CORRUPTED', `lost up to ${HEIGHT}`]));
});

test('a log that is cut short or deleted is noticed', async () => {
  freshCopy();
  truncateSync(join(copy, logName), logBytes.length - 100);
  assert.is(await verdict(), `lost up to ${HEIGHT}`);
  freshCopy();
  rmSync(join(copy, logName));
  assert.is(await verdict(), `lost up to ${HEIGHT}`);
});

test('a folder with no mark, as release 1 left them, is judged by what LevelDB dropped', async () => {
  for (const [log, expected] of [
    [logBytes, `whole at ${HEIGHT}`],
    [flipped(logBytes.length - 50), `lost up to ${HEIGHT}`],
  ]) {
    freshCopy(log);
    rmSync(join(copy, MARK_FILE));
    assert.equal([await verdict(), await verdict()], [expected, expected]);
  }
});

test('a write that a power cut tore, and a mark that is damaged, are no loss', async () => {
  freshCopy(Buffer.concat([logBytes, Buffer.from([1, 2, 3, 4, 3, 0, 1, 9, 9, 9])]));
  assert.is(await verdict(), `whole at ${HEIGHT}`);
  writeFileSync(join(copy, MARK_FILE), readFileSync(join(copy, MARK_FILE), 'latin1').replace('0', '1'));
  assert.is(await verdict(), `whole at ${HEIGHT}`);
});

test('a folder that has lost its file CURRENT is not founded anew over what it holds', async () => {
  freshCopy();
  rmSync(join(copy, 'CURRENT'));
  await rejectsCode(openLevelDisk(copy), 'DISK_FAILED');
  assert.equal(readFileSync(join(copy, logName)), logBytes);
});

test.run();
