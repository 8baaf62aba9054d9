import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findFreePorts } from '../../src/host/ports.js';
import { createClient } from '../../src/client/index.js';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { isRunning, startDevnet } from '../support/nodes.js';
import { cleanUp, runJson, scratchFolder } from '../support/processes.js';
import { until } from '../support/wait.js';

let devnet: Awaited<ReturnType<typeof startDevnet>>;
let port: number;
test.after(cleanUp);

const balanceOf = async (url: string, address: string) =>
  (await createClient({ nodes: url }).account(address)).balances;

async function assertRefused(flags: string[], code: string, words: string) {
  const { status, json } = await runJson(['devnet', '--port', '0', ...flags]);
  assert.equal([status, json.error.code], [1, code]);
  assert.match(json.error.message, words);
}

test('devnet.json names each node on its ports, and four funded accounts', async () => {
  port = await findFreePorts('127.0.0.1', 2);
  devnet = await startDevnet({ nodes: 2, flags: ['--port', String(port)], env: { STIPULA_P2P_PORT: '1' } });
  const { chain_id, nodes, accounts } = JSON.parse(readFileSync(join(devnet.dir, 'devnet.json'), 'utf8'));
  assert.is(chain_id, (await devnet.nodes[0].status()).chain_id);
  assert.equal(Object.keys(accounts), ['alice', 'bob', 'carol', 'dave']);
  assert.equal(await balanceOf(nodes[1].url, accounts.dave), { EUR: '1000.00', USD: '1000.00' });
  for (const [index, { url, p2p, dir, pid }] of nodes.entries()) {
    assert.equal([url, dir], [`http://127.0.0.1:${port + index}`, join(devnet.dir, `node-${index}`)]);
    assert.match(p2p, `/ip4/127.0.0.1/tcp/${port + 100 + index}/p2p/`);
    assert.ok(isRunning(pid));
  }
  await createClient({ nodes: devnet.urls }).faucet({ account: accounts.dave, amount: '5', symbol: 'EUR' });
});

test('a second launcher on the folder is refused, even with --reset, and harms nothing', async () => {
  await assertRefused(['--dir', devnet.dir, '--reset'], 'FOLDER_IN_USE', 'A devnet is running');
  assert.ok(existsSync(join(devnet.dir, 'devnet.json')));
});

test('it stays up when a node is killed, says so, and does not restart it', async () => {
  await devnet.nodes[1].kill();
  await until('the launcher has noticed', () => devnet.launcher.output.stderr.includes('Node 1 has stopped'));
  await until('the other has noticed', async () => (await devnet.nodes[0].status()).peers === 0, 3_000);
  assert.ok(isRunning(devnet.launcher.pid));
});

test('Ctrl-C leaves no process, not even a frozen one', async () => {
  devnet.nodes[0].freeze();
  devnet.launcher.child.kill('SIGINT');
  assert.is((await devnet.launcher.ended).status, 0);
  assert.not.ok(devnet.nodes.some(({ pid }) => isRunning(pid)));
  assert.not.ok(existsSync(join(devnet.dir, 'devnet.json')));
});

test('another number of nodes and a busy port are explained', async () => {
  await assertRefused(['--dir', devnet.dir, '--nodes', '3'], 'DEVNET_DIFFERS', 'has 2 nodes, not 3. Add --reset');
  const squatter = createServer().listen(port + 101, '127.0.0.1');
  await once(squatter.unref(), 'listening');
  const busy = ['--dir', devnet.dir, '--reset', '--nodes', '2', '--port', String(port)];
  await assertRefused(busy, 'PORT_IN_USE', `Port ${port + 101} of 127.0.0.1 is already in use`);
  squatter.close();
});

test('it keeps its chain across runs, on other ports too', async () => {
  const { chainId, dir } = devnet;
  devnet = await startDevnet({ nodes: 2, dir });
  assert.is(devnet.chainId, chainId);
  assert.is((await balanceOf(devnet.urls[0], devnet.accounts.dave)).EUR, '1005.00');
});

test('SIGKILL of the launcher leaves no process, not even a frozen one', async () => {
  devnet.nodes[0].freeze();
  devnet.launcher.child.kill('SIGKILL');
  await until('every node has ended', () => !devnet.nodes.some(({ pid }) => isRunning(pid)), 10_000);
});

test('--reset begins a new chain, and deletes nothing but the old one', async () => {
  const { chainId, dir } = devnet;
  writeFileSync(join(dir, 'notes.txt'), 'mine');
  devnet = await startDevnet({ nodes: 1, dir, flags: ['--reset'] });
  assert.is.not(devnet.chainId, chainId);
  assert.equal([existsSync(join(dir, 'notes.txt')), existsSync(join(dir, 'node-1'))], [true, false]);
  await devnet.stop();
  await assertRefused(['--dir', join(dir, 'node-0'), '--reset'], 'DEVNET_DIFFERS', "not this devnet's");
});

test("--reset leaves alone an operator's own development chain", async () => {
  const dir = scratchFolder();
  const genesis = developmentGenesis([{ name: 'Rossi', public_key: 'ab'.repeat(32) }], 1);
  writeFileSync(join(dir, 'genesis.json'), JSON.stringify(genesis));
  await assertRefused(['--dir', dir, '--reset'], 'DEVNET_DIFFERS', "not this devnet's");
});

test('an application starts and stops one through stipula-network/devnet', async () => {
  const library = await import('stipula-network/devnet');
  const own = await library.startDevnet({ nodes: 1 });
  try {
    assert.is((await balanceOf(own.url, own.accounts.alice)).USD, '1000.00');
  } finally {
    await own.stop();
  }
  assert.equal([isRunning(own.nodes[0].pid), existsSync(own.dir)], [false, false]);
  assert.is((await library.startDevnet({ nodes: 0, dir: scratchFolder() }).catch((error) => error)).code, 'USAGE');
});

test.run();
