import { createHmac, pbkdf2Sync } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Accounts } from '../../src/cli/wallet/accounts.js';
import { addressOf } from '../../src/protocol/keys/address.js';
import { DEVELOPMENT_ADDRESSES } from '../../src/protocol/keys/development-keys.js';
import { signingKey } from '../../src/protocol/keys/keys.js';
import { newFile, newFolder, User } from '../support/command.js';

const PHRASE = `${'abandon '.repeat(11)}about`;
// RFC 8032, section 7.1, test 1.
const SECRET = '9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60';
const PUBLIC = 'd75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a';
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const newPath = () => join(newFolder(), 'key.json');

/** BIP-39 and SLIP-10, from node:crypto alone. */
function addressAt(phrase, path) {
  const seed = pbkdf2Sync(phrase, 'mnemonic', 2048, 64, 'sha512');
  let node = createHmac('sha512', 'ed25519 seed').update(seed).digest();
  for (const index of path) {
    const data = Buffer.concat([Buffer.alloc(1), node.subarray(0, 32), Buffer.alloc(4)]);
    data.writeUInt32BE(2 ** 31 + index, 33);
    node = createHmac('sha512', node.subarray(32)).update(data).digest();
  }
  return addressOf(signingKey(node.subarray(0, 32).toString('hex')).publicKey);
}

test('a new key comes back from its words in another home', async () => {
  const made = await new User().json('keys', 'create', 'ada', '--no-passphrase');
  assert.is(made.mnemonic.split(' ').length, 24);
  const words = ['keys', 'recover', 'again', '--no-passphrase', '--json'];
  const { stdout } = await new User().run(words, { typed: `${made.mnemonic.toUpperCase()}\r\n` });
  assert.is(JSON.parse(stdout).address, made.address);
});

test('recovery follows BIP-39 and SLIP-10 on the documented path', async () => {
  const [user, file] = [new User(), newFile('words.txt', PHRASE)];
  for (const account of [0, 7]) {
    const key = await user.json(
      'keys',
      'recover',
      `k${account}`,
      '--file',
      file,
      '--index',
      `${account}`,
      '--no-passphrase',
    );
    assert.is(key.address, addressAt(PHRASE, [44, 5461072, account, 0]));
  }
});

test('wrong words are refused with the cause, and are not repeated', async () => {
  const causes = [
    ['abandon about', /this has 2/],
    [PHRASE.replace('about', 'abuot'), /Word 12 /],
    ['abandon '.repeat(12), /checksum/],
  ];
  for (const [words, cause] of causes) {
    const { error } = await new User().fails(
      1,
      'BAD_RECOVERY_PHRASE',
      'keys',
      'recover',
      'k',
      '--file',
      newFile('w', words),
    );
    assert.match(error.message, cause);
    assert.not.match(error.message, /abandon|abuot/);
  }
});

test('an encrypted key is private, travels by export and import, and opens with its passphrase alone', async () => {
  const user = new User({ STIPULA_PASSPHRASE: 'caf\u00e9 noir' });
  const key = await user.json('keys', 'import', 'ada', newFile('secret', `${SECRET}\n`));
  assert.equal([key.public_key, key.encrypted], [PUBLIC, true]);
  assert.not.match(readFileSync(key.file, 'utf8'), SECRET);
  const copy = newPath();
  await user.json('keys', 'export', 'ada', '--out', copy);
  assert.equal(
    [key.file, copy, join(user.home, 'keys')].map((path) => statSync(path).mode & 0o777),
    [0o600, 0o600, 0o700],
  );

  await new User({ STIPULA_PASSPHRASE: 'tea' }).fails(1, 'WRONG_PASSPHRASE', 'keys', 'import', 'ada', copy);
  await new User().fails(1, 'PASSPHRASE_NEEDED', 'keys', 'import', 'ada', copy);
  const other = new User({ STIPULA_PASSPHRASE_FILE: newFile('passphrase', 'cafe\u0301 noir\r\n') });
  const opened = await other.json('keys', 'import', 'ada', copy, '--no-passphrase');
  assert.is(readJson(opened.file).secret_key, SECRET);
});

test('with no terminal and no passphrase, no key is stored and the ways out are named', async () => {
  const user = new User();
  const { error } = await user.fails(1, 'PASSPHRASE_NEEDED', 'keys', 'create', 'ada');
  assert.match(error.message, /STIPULA_PASSPHRASE.*--no-passphrase/s);
  assert.not(existsSync(join(user.home, 'keys')));
});

test('no key is ever overwritten or deleted, even by commands that race', async () => {
  const user = new User();
  const runs = await Promise.all([1, 2, 3].map(() => user.run(['keys', 'create', 'ada', '--no-passphrase', '--json'])));
  const [winner, ...others] = runs.filter(({ status }) => status === 0).map(({ stdout }) => JSON.parse(stdout));
  assert.equal(others, []);
  await user.fails(1, 'NAME_TAKEN', 'keys', 'create', 'ADA', '--no-passphrase');
  await user.fails(1, 'NAME_TAKEN', 'keys', 'name', 'ada', DEVELOPMENT_ADDRESSES.bob);
  await user.fails(1, 'FILE_EXISTS', 'keys', 'export', 'ada', '--out', winner.file);
  await user.fails(1, 'KEY_IS_KEPT', 'keys', 'forget', 'ada');
  assert.is(readJson(winner.file).address, winner.address);
  assert.equal(readdirSync(join(user.home, 'keys')), ['ada.json']);
});

test('a name cannot leave the home or pass for an address', async () => {
  for (const name of ['../ada', '.ada', 'a/b', '', 'stp1ada', 'a\u001b[2J']) {
    await new User().fails(2, 'USAGE', 'keys', 'create', name, '--no-passphrase');
  }
});

test("other people's addresses are named, listed and forgotten", async () => {
  const [user, address] = [new User(), DEVELOPMENT_ADDRESSES.bob];
  await user.fails(1, 'INVALID_ADDRESS', 'keys', 'name', 'constructor', address.replace(/.$/, 'q'));
  await user.json('keys', 'name', 'constructor', address);
  assert.equal(await user.json('keys', 'list'), { keys: [], names: [{ name: 'constructor', address }] });
  await user.fails(1, 'KEY_NOT_HELD', 'keys', 'export', 'constructor', '--out', newPath());
  await user.json('keys', 'forget', 'constructor');
  assert.equal((await user.json('keys', 'list')).names, []);
});

test('an altered, newer or broken key file is refused without quoting it, and spoils no other key', async () => {
  const user = new User();
  const { file } = await user.json('keys', 'import', 'ada', newFile('secret', SECRET), '--no-passphrase');
  const key = readJson(file);
  const cases = [
    ['BAD_KEY_FILE', JSON.stringify({ ...key, address: DEVELOPMENT_ADDRESSES.bob })],
    ['BAD_KEY_FILE', JSON.stringify({ ...key, secret_key: SECRET.replace('9d', '00') })],
    ['BAD_KEY_FILE', JSON.stringify({ ...key, secret_key: SECRET.slice(0, -1) })],
    ['NEWER_KEY_FILE', JSON.stringify({ ...key, format_version: 2 })],
    ['BAD_KEY_FILE', `x${SECRET}`],
  ];
  for (const [code, text] of cases) {
    const { error } = await user.fails(
      1,
      code,
      'keys',
      'import',
      'other',
      newFile('key.json', text),
      '--no-passphrase',
    );
    assert.not.match(error.message, SECRET.slice(0, 8));
  }
  writeFileSync(join(user.home, 'keys', 'torn.json'), '{"format":');
  const { stdout, stderr } = await user.run(['keys', 'list']);
  assert.match(stdout, key.address);
  assert.match(stderr, 'torn.json');
});

test('the well-known accounts exist on development chains only', async () => {
  const on = (development) => Accounts.open({ home: newFolder() }, { development });
  const [development, production] = [await on(true), await on(false)];
  assert.ok(development.holds(development.addressOf('alice')));
  assert.throws(() => production.addressOf('alice'), /development chains only/);
  assert.not(production.holds(DEVELOPMENT_ADDRESSES.alice));
});

test.run();
