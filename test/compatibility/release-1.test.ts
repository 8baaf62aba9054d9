// What the first release wrote, opened by this one as a user would open it. The keys in it guard nothing.
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile, describeRequest, readRequestFile } from '../../src/client/index.js';
import { readArtifact } from '../../src/language/artifact.js';
import { RealNode } from '../support/nodes.js';
import { cleanUp, scratchFolder, stipula } from '../support/processes.js';

const CHAIN_ID = 'e85d939ed7c86ea787d23711d6749da4bbba2ac3ec2b2d85eaabc12efe6a8639';
const STATE_HASH = '83273f79418643d86d9825c9241b529bffffef8531fe207744d463a7b00b1970';
const CONTRACT_ID = '8dd1818b0eaefef8dbc095e57a9b3228853d951189a72b8e8d3993011357de8e';
const EXPIRED_RENTAL = 'b3d9f58c763c57382bfe54e9a5d9e59188a6e026307825d68dc63d1f54c8ec11';
const LIVE_RENTAL = 'cc48f0ed4510a5ec88d99dfdcbdb61d4e3b49eba05bc94a3be293612e3440a27';
const ADA = 'stp104ecu5ghgnc4qfkyfm5xvdvh7jfrp3gs9ugdnegntjlwyfux7l3q0n8j9h';
const env = { STIPULA_PASSPHRASE: 'release one' };

const path = (name) => resolve('test/compatibility/release-1', name);
const read = (name) => readFileSync(path(name), 'utf8');

function copyOfFolder() {
  const dir = scratchFolder();
  cpSync(path('node'), dir, { recursive: true });
  return dir;
}

test.after(cleanUp);

test('the data folder replays from its genesis to the same hashes', async () => {
  const { height, state_hash, executed } = await stipula(['node', 'verify', '--dir', copyOfFolder()]);
  assert.equal({ height, state_hash, executed }, { height: 11, state_hash: STATE_HASH, executed: true });
});

test('a node goes on from the data folder, with its seals, history, deadline and new validator', async () => {
  const alone = ['--port', '0', '--p2p-port', '0', '--join', '', '--announce', '', '--listen', '127.0.0.1', '--no-discovery'];
  const node = await new RealNode(copyOfFolder()).start(alone);
  const ask = (...words) => stipula([...words, '--node', node.url], { env });
  const { chain_id, state_hash, validators } = await node.status();
  assert.equal([chain_id, state_hash, validators.map(({ name }) => name)], [CHAIN_ID, STATE_HASH, ['second']]);
  const listed = await node.http(`/v1/instances?party=${ADA}&state=InUse`);
  assert.equal(listed.items.map(({ instance_id }) => instance_id), [LIVE_RENTAL]);
  const record = await ask('export', EXPIRED_RENTAL, '--out', join(scratchFolder(), 'record.json'));
  assert.equal(record.history, JSON.parse(read('record.json')).history);

  await ask('warp', '101Y');
  assert.is((await ask('show', LIVE_RENTAL)).state, 'Expired');
  await ask('keys', 'import', 'ada', path('key.json'));
  await ask('merge', 'EUR', '--as', 'ada');
  assert.equal((await ask('balance', ADA)).seals.map(({ amount }) => amount), ['542.50']);
});

test('the artifact opens, and its source still compiles to the same contract', async () => {
  const artifact = readArtifact(read('artifact.json'));
  const again = await compile(artifact.source);
  assert.equal([artifact.contract_id, again.artifact.contract_id], [CONTRACT_ID, CONTRACT_ID]);
});

test('the signed request opens, and its signature and contract still hold', async () => {
  const { action, signers, contract } = await describeRequest(await readRequestFile(read('request.json')));
  assert.equal([action, signers.map(({ signature }) => signature), contract.verdict], ['call', ['valid'], 'matches']);
});

test('the exported record verifies from the chain id alone', async () => {
  const { valid, state, history } = await stipula(['verify', path('record.json'), '--chain-id', CHAIN_ID]);
  assert.equal([valid, state, history.length], [true, 'Expired', 4]);
});

test("an operator's description still founds a chain", async () => {
  const out = join(scratchFolder(), 'genesis.json');
  await stipula(['genesis', path('description.json'), '--name', 'again', '--out', out]);
  assert.is(JSON.parse(readFileSync(out, 'utf8')).validators[0].name, 'second');
});

test.run();
