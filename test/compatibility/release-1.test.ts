// What the first release wrote, opened by this one as a user would open it. The keys in it guard nothing.
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile, describeRequest, readRequestFile } from '../../src/client/index.js';
import { readArtifact } from '../../src/language/emit/artifact.js';
import { addressOf } from '../../src/protocol/keys/address.js';
import { signingKey } from '../../src/protocol/keys/keys.js';
import { RealNode, startDevnet } from '../support/nodes.js';
import { cleanUp, scratchFolder, stipula } from '../support/processes.js';

const path = (name) => resolve('test/compatibility/release-1', name);
const read = (name) => readFileSync(path(name), 'utf8');
const facts = JSON.parse(read('facts.json'));
const passphrase = { STIPULA_PASSPHRASE: 'release one' };

function copyOf(folder) {
  const dir = scratchFolder();
  cpSync(path(folder), dir, { recursive: true });
  return dir;
}

test.after(cleanUp);

// It has every kind of request and of receipt, obligations that ran, failed and were dropped, bytecode written by hand,
// two changes of validators, a validator's votes, and enough blocks for the tree's pages to have been written.
test('the data folder replays from its genesis to the same hashes', async () => {
  const { height, state_hash, executed } = await stipula(['node', 'verify', '--dir', copyOf('node')]);
  assert.equal([height, state_hash, executed], [facts.height, facts.state_hash, true]);
});

test('a node goes on from the data folder, with its seals, history, deadlines and new validator', async () => {
  const freePorts = ['--port', '0', '--p2p-port', '0'];
  const alone = ['--join', '', '--announce', '', '--listen', '127.0.0.1', '--no-discovery'];
  const node = await new RealNode(copyOf('node')).start([...freePorts, ...alone]);
  const env = { ...passphrase, STIPULA_HOME: copyOf('home') };
  const ask = (...words) => stipula([...words, '--node', node.url], { env });
  const { chain_id, state_hash, validators } = await node.status();
  assert.equal([chain_id, state_hash, validators.map(({ name }) => name)], [facts.chain_id, facts.state_hash, ['second']]);
  assert.is(node.p2p.split('/').at(-1), JSON.parse(read('description.json')).p2p[0].split('/').at(-1));
  const { items } = await node.http(`/v1/instances?party=${facts.ada}&state=InUse`);
  assert.equal(items.map(({ instance_id }) => instance_id), [facts.live_rental]);
  const record = await ask('export', facts.expired_rental, '--out', join(scratchFolder(), 'record.json'));
  assert.equal(record.history, JSON.parse(read('record.json')).history);
  const { failed_calls } = await ask('export', facts.split, '--out', join(scratchFolder(), 'record.json'));
  assert.equal(failed_calls.map(({ entry }) => entry.error.code), ['GUARD_FAILED', 'STALE_STEP']);

  await ask('warp', '101Y');
  await ask('merge', 'EUR', '--as', 'ada');
  assert.is((await ask('show', facts.live_rental)).state, 'Expired');
  const { history } = await ask('show', facts.split);
  assert.equal(history.map(({ status }) => status), ['applied', 'applied', 'failed', 'applied', 'applied']);
  assert.equal((await ask('balance', 'ada')).seals.map(({ amount }) => amount), ['542.51']);
  assert.equal((await ask('balance', 'notary')).balances, { DEED: '1', EUR: '7.00', GOLD: '1.998' });
});

test("a devnet's folder starts again with its chain", async () => {
  const devnet = await startDevnet({ nodes: 1, dir: copyOf('devnet') });
  assert.is((await stipula(['balance', 'alice', '--node', devnet.urls[0]])).balances.USD, '1001.25');
  await devnet.stop();
});

test('the exported key file opens with its passphrase', async () => {
  const env = { ...passphrase, STIPULA_HOME: scratchFolder() };
  const out = join(scratchFolder(), 'plain.json');
  await stipula(['keys', 'import', 'ada', path('key.json')], { env });
  await stipula(['keys', 'export', 'ada', '--no-passphrase', '--out', out], { env });
  assert.is(addressOf(signingKey(JSON.parse(readFileSync(out, 'utf8')).secret_key).publicKey), facts.ada);
});

test('the artifact opens, and its source still compiles to the same contract', async () => {
  const artifact = readArtifact(read('artifact.json'));
  const again = await compile(artifact.source);
  assert.equal([artifact.contract_id, again.artifact.contract_id], [facts.contract_id, facts.contract_id]);
});

test('the signed request opens, and its signature and contract still hold', async () => {
  const { action, signers, contract } = await describeRequest(await readRequestFile(read('request.json')));
  assert.equal([action, signers.map(({ signature }) => signature), contract.verdict], ['call', ['valid'], 'matches']);
});

test('the exported record verifies from the chain id alone', async () => {
  const { valid, state, history } = await stipula(['verify', path('record.json'), '--chain-id', facts.chain_id]);
  assert.equal([valid, state, history.length], [true, 'Expired', 4]);
});

test("an operator's description still founds a chain", async () => {
  const out = join(scratchFolder(), 'genesis.json');
  await stipula(['genesis', path('description.json'), '--name', 'again', '--out', out]);
  assert.is(JSON.parse(readFileSync(out, 'utf8')).validators[0].name, 'second');
});

test.run();
