import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient } from '../../src/client/index.js';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { startDevnet, type RealNode } from '../support/nodes.js';
import { cleanUp, run, scratchFolder, spawnStipula, stipula } from '../support/processes.js';
import { skip } from '../support/skip.js';
import { until } from '../support/wait.js';

let node: RealNode;
let stranger: RealNode;
let alice: string;
let before: { height: number; state_hash: string; settings: string };
test.after(cleanUp);

const settingsText = () => readFileSync(join(node.dir, 'settings.json'), 'utf8');
const faucet = (timeoutMs = 20_000) =>
  createClient({ nodes: node.url, timeoutMs }).faucet({ account: alice, amount: '1', symbol: 'EUR' });

/** Log records aside, standard error holds one line. */
function assertPlain({ status, stderr }, words: string | RegExp) {
  const lines = stderr.split('\n').filter((line) => line !== '' && !line.startsWith('{"level":"info"'));
  assert.equal([status, lines.length], [1, 1], stderr);
  assert.match(lines[0], /^Error: /);
  assert.match(lines[0], words);
}

const start = (...flags: string[]) => run(['node', '--dir', node.dir, ...flags]);

async function setFormat(format: string) {
  const disk = await openLevelDisk(join(node.dir, 'data'));
  await disk.write(new Map([['format', format]]));
  await disk.close();
}

test('a folder in use', async () => {
  const [own, other] = await Promise.all([startDevnet({ nodes: 1 }), startDevnet({ nodes: 1 })]);
  [node, stranger, alice] = [own.nodes[0], other.nodes[0], own.accounts.alice];
  await faucet();
  const { height, state_hash } = await node.status();
  before = { height, state_hash, settings: settingsText() };
  assertPlain(await start(), `Another node is using ${node.dir}`);
  await node.stop();
});

test('a busy port, for HTTP or for peers', async () => {
  const squatter = createServer().listen(0, '127.0.0.1').unref();
  await once(squatter, 'listening');
  const { port } = squatter.address() as AddressInfo;
  for (const flag of ['--port', '--p2p-port']) {
    assertPlain(await start(flag, String(port)), new RegExp(`Port ${port} .* is already in use.* ${flag}\\.$`));
  }
  squatter.close();
});

test("another chain's genesis, id or peer", async () => {
  const { chain_id } = await stranger.status();
  const words = `for another chain, ${chain_id}`;
  assertPlain(await start('--genesis', join(stranger.dir, 'genesis.json')), words);
  assertPlain(await start('--join', stranger.url), words);
  assertPlain(await start('--join', stranger.p2p), words);
  assertPlain(
    await run(['node', '--dir', scratchFolder(), '--join', stranger.url, '--chain-id', '0'.repeat(64)]),
    words,
  );
});

test("a mistyped folder, which is not made, or a whole devnet's", async () => {
  const mistyped = join(scratchFolder(), 'nod');
  assertPlain(await run(['node', '--dir', mistyped]), 'Give --genesis FILE');
  assert.not.ok(existsSync(mistyped));
  assertPlain(await run(['node', '--dir', join(node.dir, '..')]), `Name one of its nodes, such as ${node.dir}`);
});

test('a folder that is closed to this user passes for neither an empty nor a damaged one', async () => {
  // Root may open anything, unless it gives that up.
  const wrapper = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
  if (spawnSync('env', [...wrapper, 'true']).status !== 0) return skip('closed folders', 'setpriv does not run');
  for (const [path, mode, command] of [
    [node.dir, 0o000, 'run'],
    [node.dir, 0o500, 'verify'],
    [join(node.dir, 'data'), 0o500, 'reset'],
  ] as const) {
    chmodSync(path, mode);
    const result = await run(['node', command, '--dir', node.dir], { wrapper });
    chmodSync(path, 0o700);
    assertPlain(result, `${path}: permission denied. Run this as the folder's owner`);
  }
});

test('a newer format, of the data or of the settings', async () => {
  await setFormat('3');
  assertPlain(await start(), /has format 3.*Upgrade stipula/);
  await setFormat('2');
  writeFileSync(join(node.dir, 'settings.json'), '{"format": 2}');
  assertPlain(await start(), /settings.json has format 2.*Upgrade stipula/);
  writeFileSync(join(node.dir, 'settings.json'), before.settings);
});

test('none of those has changed the chain or the settings', async () => {
  await node.start();
  const { height, state_hash } = await node.status();
  assert.equal([height, state_hash], [before.height, before.state_hash]);
  assert.equal(JSON.parse(settingsText()), JSON.parse(before.settings));
  await node.stop();
});

test('a full disk stops the node, and every receipt that it gave still holds', async () => {
  // To a process, a limit on the size of its files is a disk that fills up.
  const limited = spawnStipula(['node', '--dir', node.dir], {
    wrapper: ['sh', '-c', 'ulimit -f 128; exec "$@"', 'sh'],
  });
  await until('it serves', () => node.status());
  const receipts = [];
  while (receipts.length < 200) {
    const receipt = await faucet(3_000).catch(() => undefined);
    if (receipt) receipts.push(receipt);
    else if (limited.child.exitCode !== null) break;
  }
  assert.ok(receipts.length > 0 && receipts.length < 200);
  assertPlain(await limited.ended, 'is full. Free some space');

  await node.start();
  for (const { request_id, height } of receipts)
    assert.is((await node.http(`/v1/requests/${request_id}`)).height, height);
  await faucet();
});

test('a node stops at the height of an upgrade that it does not know, now and at each start', async () => {
  const upgradeAt = (await node.status()).height + 3;
  const file = join(scratchFolder(), 'upgrade.json');
  const via = ['--node', node.url];
  await stipula(['validators', 'propose', '--upgrade', '3', '--at-height', String(upgradeAt), '--out', file, ...via]);
  await stipula(['validators', 'sign', file, '--dir', node.dir, '--yes']);
  assert.is((await stipula(['validators', 'submit', file, ...via])).height, upgradeAt - 2);
  for (let count = 0; count < 2; count++) await faucet(1_000).catch(() => undefined);
  const { status, stdout, stderr } = await node.process!.ended;
  assert.equal([status, JSON.parse(stdout).url], [1, node.url]);
  assert.match(JSON.parse(stderr.trim().split('\n').at(-1)!).error.message, 'protocol version 3');
  assertPlain(await start(), 'protocol version 3');
  assert.is((await stipula(['node', 'verify', '--dir', node.dir])).height, upgradeAt - 1);
});

test("a devnet's launcher says why a node has halted", async () => {
  const { launcher, nodes, urls } = await startDevnet({ nodes: 1 });
  const [file, via] = [join(scratchFolder(), 'upgrade.json'), ['--node', urls[0]]];
  await stipula(['validators', 'propose', '--upgrade', '3', '--at-height', '3', '--out', file, ...via]);
  await stipula(['validators', 'sign', file, '--dir', nodes[0].dir, '--yes']);
  await stipula(['validators', 'submit', file, ...via]);
  node = nodes[0];
  for (let count = 0; count < 2; count++) await faucet(1_000).catch(() => undefined);
  await until('it has said why', () => /Node 0 has stopped.*protocol version 3/.test(launcher.output.stderr));
});

test.run();
