// `stipula-network/node`, as it is built.
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createClient, DEVELOPMENT_ADDRESSES, StipulaError } from 'stipula-network/client';
import { startNode } from 'stipula-network/node';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NodeFolder } from '../../src/host/folder.js';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { sodiumKey } from '../../src/node/sodium.js';
import { cleanUp, scratchFolder } from '../support/processes.js';

const QUIET = { port: 0, logLevel: 'error' };
const running = [];
test.after.each(async () => {
  await Promise.all(running.splice(0).map((node) => node.stop()));
  await cleanUp();
});

async function start(options) {
  running.push(await startNode({ ...QUIET, ...options }));
  return running.at(-1);
}

async function found() {
  const folder = new NodeFolder(scratchFolder());
  const { publicKey } = sodiumKey(await folder.readOrMakeKey());
  const genesis = join(scratchFolder(), 'genesis.json');
  writeFileSync(genesis, JSON.stringify(developmentGenesis([{ name: 'one', public_key: publicKey }], Date.now())));
  return { dir: folder.path, genesis };
}

const refusal = (options) => startNode(options).then(assert.unreachable, (error) => error);
const faucet = ({ url }) =>
  createClient({ nodes: url }).faucet({ account: DEVELOPMENT_ADDRESSES.alice, amount: '1', symbol: 'EUR' });

test('a validator and its followers run in one process, and a call to any of them commits', async () => {
  const listeners = () => [
    ...['SIGINT', 'SIGTERM', 'uncaughtException'].map((name) => process.listenerCount(name)),
    process.stderr.listenerCount('error'),
  ];
  const before = listeners();
  const validator = await start(await found());
  const byUrl = await start({ dir: scratchFolder(), join: validator.url });
  const byAddress = await start({ dir: scratchFolder(), join: validator.p2p });
  assert.equal([(await faucet(byUrl)).height, (await faucet(byAddress)).height], [1, 2]);
  assert.equal(listeners(), before);
});

test('stop frees the ports and the folder, which starts again with the settings that it saved', async () => {
  const { dir, genesis } = await found();
  const first = await start({ dir, genesis, allowOrigin: 'https://app.example.org', rateLimit: true });
  await faucet(first);
  assert.is((await refusal({ dir })).code, 'FOLDER_IN_USE');
  await Promise.all([first.stop(), first.stop()]);
  const second = await start({ dir, port: undefined, allowOrigin: [] });
  assert.equal([second.url, second.p2p], [first.url, first.p2p]);
  assert.is((await createClient({ nodes: second.url }).status()).height, 1);
  const { rate_limit, allow_origin } = JSON.parse(readFileSync(join(dir, 'settings.json'), 'utf8'));
  assert.equal([rate_limit, allow_origin], [true, undefined]);
});

test('a wrong option is refused by its name, before anything is made', async () => {
  const dir = join(scratchFolder(), 'new');
  for (const [options, words] of [
    [undefined, 'needs dir'],
    [{ dir, p2p_port: 1 }, 'no setting "p2p_port"'],
    [{ dir, p2pPort: 70_000 }, 'p2pPort must be a port'],
    [{ dir, genesis: {} }, 'genesis must be the path'],
  ]) {
    const error = await refusal(options);
    assert.equal([error instanceof StipulaError, error.code, existsSync(dir)], [true, 'USAGE', false]);
    assert.match(error.message, words);
  }
});

test('a start that fails leaves the folder free', async () => {
  const options = await found();
  const other = await start(await found());
  await (await start(options)).stop();
  assert.is((await refusal({ ...options, port: Number(new URL(other.url).port) })).code, 'PORT_IN_USE');
  assert.match((await start(options)).url, 'http://127.0.0.1:');
});

test('a node that cannot go on stops, and gives its reason', async () => {
  const options = await found();
  const node = await start(options);
  const folder = new NodeFolder(options.dir);
  const key = sodiumKey(await folder.readKey());
  const changes = { upgrade: { protocol_version: 99, height: 2 } };
  const signers = [{ publicKey: key.publicKey, sign: async (id) => key.sign(id) }];
  await createClient({ nodes: node.url, verify: false }).govern({ changes, signers });
  assert.is((await node.halted).code, 'UPGRADE_REQUIRED');
  const [{ code }] = await once(connect(Number(new URL(node.url).port), '127.0.0.1'), 'error');
  assert.is(code, 'ECONNREFUSED');
});

test.run();
