// docs/recovery.md, on a real lone validator and its follower.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient } from '../../src/client/index.js';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { startDevnet, startNode, untilAgreed, type RealNode } from '../support/nodes.js';
import { cleanUp, runJson, scratchFolder, stipula } from '../support/processes.js';
import { until } from '../support/wait.js';

let validator: RealNode, follower: RealNode, account: string, backup: string;
test.after(cleanUp);

const faucet = () => createClient({ nodes: validator.url }).faucet({ account, amount: '1', symbol: 'EUR' });
const errorOf = async (...words: string[]) => (await runJson([...words, '--dir', validator.dir])).json.error;

async function restore(kept = () => true) {
  await validator.stop();
  rmSync(validator.dir, { recursive: true });
  cpSync(backup, validator.dir, { recursive: true, filter: kept });
}

/** After a kill, the last block lies beyond the checkpoint, where damage looks like a torn write. */
async function killAndFlipBitInLog() {
  await validator.kill();
  const log = join(validator.dir, 'data', 'HISTORY');
  const bytes = readFileSync(log);
  bytes[bytes.length - 100] ^= 1;
  writeFileSync(log, bytes);
}

test('a lone validator from a backup, with its data or without, goes on where its follower stands', async () => {
  const devnet = await startDevnet({ nodes: 1 });
  [validator, account, backup] = [devnet.nodes[0], devnet.accounts.alice, scratchFolder()];
  await faucet();
  await validator.stop();
  cpSync(validator.dir, backup, { recursive: true });
  await validator.start();
  follower = await startNode(['--join', validator.url, '--port', '0']);
  await faucet();
  for (const [height, kept] of [
    [3, () => true],
    [4, (path) => !path.endsWith('data')],
  ]) {
    await untilAgreed([validator, follower]);
    await restore(kept);
    await validator.start();
    assert.is((await faucet()).height, height);
  }
  await untilAgreed([validator, follower]);
});

test('a flipped bit in the log fails node verify, and the missing block is fetched', async () => {
  await killAndFlipBitInLog();
  assert.is((await errorOf('node', 'verify')).code, 'HISTORY_MISSING');
  await validator.start();
  assert.is((await faucet()).height, 5);
  assert.match(validator.log(), 'had reached height 4 or more, and its data now ends at 3');
  await untilAgreed([validator, follower]);
});

test('a fork is reported on both sides with both certificates, and the steps of the manual mend it', async () => {
  const { state_hash } = await follower.status();
  await follower.stop();
  await restore();
  await validator.start();
  await faucet();
  await follower.start();
  const forks = [];
  for (const node of [validator, follower]) {
    const { status, stderr } = await node.process.ended;
    const { error } = JSON.parse(stderr.trim().split('\n').at(-1));
    assert.equal([status, error.code], [1, 'CHAIN_FORKED']);
    assert.not.match(stderr, /damaged|reset/);
    forks.push(JSON.parse(readFileSync(join(node.dir, 'fork.json'), 'utf8')));
    for (const side of ['ours', 'theirs']) assert.match(stderr, forks.at(-1)[side].certificate.signatures[0].signature);
  }
  assert.equal([forks[0].ours, forks[0].theirs.header.height], [forks[1].theirs, 2]);
  assert.is((await errorOf('node')).code, 'CHAIN_FORKED');

  const disk = await openLevelDisk(join(validator.dir, 'data'));
  await disk.write(new Map([['local/votes', JSON.stringify({ height: 9, votes: [] })]]));
  await disk.close();
  const { set_aside, votes_kept } = await stipula(['node', 'reset', '--dir', validator.dir]);
  assert.equal([votes_kept, readdirSync(set_aside).includes('fork.json')], [false, true]);
  await follower.start();
  await validator.start();
  assert.is((await untilAgreed([validator, follower], { minHeight: 5 })).state_hash, state_hash);
  assert.is((await faucet()).height, 6);
  await follower.stop();
});

test('a clock that is a year ahead for 3 s is warned of, and reaches no block', async () => {
  await validator.stop();
  rmSync(join(validator.dir, 'peers.json'), { force: true });
  const NODE_OPTIONS = `--import ${new URL('../processes/faulty-machine.js', import.meta.url)}`;
  await validator.start([], { env: { NODE_OPTIONS, FAULT: 'a clock that SIGUSR2 sets a year ahead, and back' } });
  await faucet();
  process.kill(validator.pid, 'SIGUSR2');
  await sleep(3_000);
  assert.ok(Math.abs((await faucet()).time - Date.now()) < 60_000);
  await until('it has warned', () => validator.log().includes('clock has jumped to 365 days ahead'));
  process.kill(validator.pid, 'SIGUSR2');
  await until('the warning has gone', async () => (await validator.status()).warnings.length === 0);
});

test('with no peer to fetch a lost block from, the node stops and says what can be done', async () => {
  await killAndFlipBitInLog();
  await validator.start();
  assert.is((await validator.http('/health')).status, 'stalled');
  const { status, stderr } = await validator.process.ended;
  assert.equal([status, /HISTORY_MISSING.*data\/REACHED/.test(stderr)], [1, true]);
  rmSync(join(validator.dir, 'data', 'REACHED'));
  await validator.start();
  assert.is((await faucet()).height, 8);
});

test.run();
