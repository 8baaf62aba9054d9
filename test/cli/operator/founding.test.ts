import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DEVELOPMENT_ADDRESSES } from '../../../src/protocol/keys/development-keys.js';
import { openLevelDisk } from '../../../src/storage/level-disk.js';
import { Store } from '../../../src/storage/store.js';
import { newFile, newFolder, User } from '../../support/command.js';
import { keyNamed } from '../../support/local-chain.js';

const user = new User();
const [bank, ada] = [keyNamed('bank').address, keyNamed('ada').address];
const init = (name, dir = newFolder()) =>
  user.json('node', 'init', '--dir', dir, '--name', name, '--announce', 'a.example:7500');
const out = () => ['--out', join(newFolder(), 'genesis.json')];

test('a second init keeps the key, and never writes over a file that is not its own description', async () => {
  const first = await init('Rossi');
  assert.is((await init('Rossi & Figli', first.dir)).public_key, first.public_key);
  await user.fails(
    1,
    'FILE_EXISTS',
    'node',
    'init',
    '--dir',
    first.dir,
    '--name',
    'R',
    '--out',
    join(first.dir, 'node.key'),
  );
  await user.fails(2, 'USAGE', 'node', 'init', '--dir', newFolder(), '--name', 'a\u001b[2J');
});

test('the genesis holds the validators, their addresses, members, assets and limits', async () => {
  const operators = [await init('Rossi'), await init('Müller')];
  const terms = ['--issuer', bank, '--member', ada, '--asset', `EUR:2:${bank}:mintable`, '--balance', `${ada}:50:EUR`];
  const files = operators.map(({ file }) => newFile('mailed.json', readFileSync(file, 'utf8').normalize('NFD')));
  const { chain_id, file, genesis } = await user.json(
    'genesis',
    ...files,
    ...terms,
    '--limit',
    'block_requests=7',
    ...out(),
  );
  assert.equal(
    genesis.validators,
    operators.map(({ name, public_key }) => ({ name, public_key })),
  );
  assert.equal(
    genesis.peers,
    operators.flatMap(({ p2p }) => p2p),
  );
  assert.equal([genesis.development, genesis.access], [false, { requests: 'members', issue: 'members' }]);
  assert.equal(genesis.members, [
    { address: ada, may_issue: false },
    { address: bank, may_issue: true },
  ]);
  assert.equal(genesis.assets, [
    { symbol: 'EUR', decimals: 2, issuer: bank, mintable: true, balances: [{ address: ada, amount: '50.00' }] },
  ]);
  assert.is(genesis.limits.block_requests, 7);

  const resaved = Buffer.from(`\ufeff${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
  assert.is((await user.json('genesis', '--show', newFile('genesis.json', resaved))).chain_id, chain_id);
  await user.fails(1, 'FILE_EXISTS', 'genesis', ...files, '--out', file);
});

test('a changed description, a repeated one, a well-known key and a slip are refused', async () => {
  const { file } = await init('Rossi');
  const changed = newFile('changed.json', readFileSync(file, 'utf8').replace('a.example', 'b.example'));
  await user.fails(1, 'BAD_DESCRIPTION', 'genesis', changed, ...out());
  await user.fails(1, 'INVALID_GENESIS', 'genesis', file, file, ...out());
  await user.fails(1, 'INVALID_GENESIS', 'genesis', file, '--member', DEVELOPMENT_ADDRESSES.alice, ...out());
  await user.fails(
    1,
    'INVALID_AMOUNT',
    'genesis',
    file,
    '--asset',
    `EUR:2:${bank}`,
    '--balance',
    `${ada}:0.001:EUR`,
    ...out(),
  );
  await user.fails(2, 'USAGE', 'genesis', file, '--balance', `${ada}:1:EUR`, ...out());
  await user.fails(2, 'USAGE', 'genesis', file, '--limit', 'block_request=1', ...out());
  await user.fails(2, 'USAGE', 'genesis', file, '--time', '9000-01-01', ...out());
});

test('init takes no longer a name than a genesis takes for a validator', async () => {
  const { file } = await init('n'.repeat(64));
  assert.is(
    (await user.json('genesis', file, '--name', 'c'.repeat(256), ...out())).genesis.validators[0].name.length,
    64,
  );
  const dir = join(newFolder(), 'node');
  await user.fails(2, 'USAGE', 'node', 'init', '--dir', dir, '--name', 'n'.repeat(65));
  assert.not.ok(existsSync(dir), 'a name that is refused leaves no folder or key');
});

test("a chain's name is visible text, with its accents in one form", async () => {
  const { file } = await init('Rossi');
  for (const name of ['', 'a\nb']) await user.fails(2, 'USAGE', 'genesis', file, '--name', name, ...out());
  assert.is((await user.json('genesis', file, '--name', ' Città '.normalize('NFD'), ...out())).genesis.name, 'Città');
});

test('a file of the wrong kind is named, with where the right one comes from', async () => {
  const { file, dir } = await init('Rossi');
  const messageOf = async (code, ...words) => (await user.fails(1, code, ...words)).error.message;
  assert.match(await messageOf('INVALID_GENESIS', 'genesis', '--show', file), 'what stipula genesis writes');
  assert.match(await messageOf('BAD_DESCRIPTION', 'genesis', newFile('a.json', '{}')), 'what stipula node init writes');
  assert.match(await messageOf('INVALID_REQUEST', 'validators', 'submit', file), `${file} is not a request`);
  writeFileSync(join(dir, 'node.key'), 'torn');
  assert.match(await messageOf('BAD_NODE_KEY', 'node', 'init', '--dir', dir, '--name', 'R'), 'from a backup');
});

test("neither a file nor a whole devnet passes for a node's folder", async () => {
  await user.fails(1, 'FILE_ERROR', 'node', 'verify', '--dir', newFile('node', ''));
  const devnet = newFolder();
  mkdirSync(join(devnet, 'node-0'));
  await user.fails(1, 'NO_NODE_KEY', 'node', 'init', '--dir', devnet, '--name', 'Rossi');
  assert.not.ok(existsSync(join(devnet, 'node.key')));
});

async function foundedFolder() {
  const { dir, file } = await init('Rossi');
  const { genesis } = await user.json('genesis', file, '--out', join(dir, 'genesis.json'));
  const disk = await openLevelDisk(join(dir, 'data'));
  await (await Store.open(disk, genesis)).saveLocal({ votes: 'those at height 9' });
  await disk.write(new Map([['height', '9']]));
  await disk.close();
  return dir;
}

test('a reset of damaged data keeps the record of votes, and sets the rest aside', async () => {
  const dir = await foundedFolder();
  await user.fails(1, 'STATE_CORRUPTED', 'node', 'verify', '--dir', dir);
  const { set_aside } = await user.json('node', 'reset', '--dir', dir);
  const [store, old] = [await Store.open(await openLevelDisk(join(dir, 'data'))), await openLevelDisk(set_aside)];
  assert.equal([store.head.height, store.readLocal('votes'), old.get('height')], [0, 'those at height 9', '9']);
  await Promise.all([store.close(), old.close()]);
});

test('where the votes cannot be read, a reset goes on only when told to', async () => {
  const dir = await foundedFolder();
  writeFileSync(join(dir, 'data', 'CURRENT'), 'torn');
  await user.fails(1, 'VOTES_UNREADABLE', 'node', 'reset', '--dir', dir);
  assert.is((await user.json('node', 'reset', '--dir', dir, '--forget-votes')).votes_kept, false);
  assert.is((await user.json('node', 'verify', '--dir', dir)).height, 0);
});

test('a reset without the genesis file says where to get one', async () => {
  const dir = await foundedFolder();
  rmSync(join(dir, 'genesis.json'));
  assert.match((await user.fails(1, 'NO_CHAIN', 'node', 'reset', '--dir', dir)).error.message, 'Copy it from another');
});

test("the node's help has every option of running one, and a mistyped command is named", async () => {
  const flagsIn = async (...words) => (await user.text(...words, '--help')).match(/^ {2}--[\w-]+/gm);
  assert.equal(await flagsIn('node'), await flagsIn('node', 'run'));
  assert.not.match(await user.text('node', 'init', '--help'), '--join');
  assert.match(
    (await user.fails(2, 'USAGE', 'node', 'verfy', '--dir', 'x')).error.message,
    /verfy.*Did you mean verify/,
  );
});

test('status without a node is an unknown outcome', async () => {
  await user.fails(3, 'NODE_UNREACHABLE', 'status');
});

test.run();
