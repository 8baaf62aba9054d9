// No node runs here: signing works offline.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { contractId } from '../../src/protocol/requests/contract.js';
import { signMessage } from '../../src/protocol/requests/request.js';
import { capture, newFile, newFolder, User } from '../support/command.js';
import { alice, bob, exampleCode } from '../support/local-chain.js';

const user = new User();
const rental = exampleCode('rental');
const signaturesIn = (file) => JSON.parse(readFileSync(file, 'utf8')).signatures.length;

/** A rental that alice has signed. `tamper` changes it after that. */
function draft({ contract = rental, tamper = (_request) => {} } = {}) {
  const agreement = {
    contract_id: contractId(contract),
    parties: { Owner: alice.address, Renter: bob.address },
    arguments: { price: '12.50', period: '90' },
    assets: { '*': 'EUR' },
  };
  const message = { chain_id: 'c'.repeat(64), nonce: 'n', expires: Date.UTC(2100, 0, 1), agreement };
  const request = { ...signMessage(message, [alice]), attachments: { contract } };
  tamper(request);
  return newFile('draft.json', JSON.stringify(request));
}

test('it shows the source, parties, terms with their units, assets and expiry, and then asks', async () => {
  const file = draft();
  const { status, stdout, stderr } = await user.run(['sign', file, '--as', 'bob'], { typed: 'yes\n' });
  const facts = [
    /\d+ \| +@Offered Renter: pay/,
    /Owner +stp1\w+ +alice +has signed/,
    /period +.*(minute|hour)/,
    /EUR, for rent/,
  ];
  for (const fact of [...facts, '2100-01-01 00:00:00 UTC', 'Everyone has signed']) assert.match(stdout, fact);
  assert.match(stderr, 'Sign this as Renter (bob)? [y/N]');
  assert.equal([status, signaturesIn(file)], [0, 2]);
});

test('anything but yes signs nothing', async () => {
  const file = draft();
  for (const typed of ['n\n', '\n', 'yesterday\n'])
    assert.is((await user.run(['sign', file, '--as', 'bob'], { typed })).status, 1);
  assert.match((await user.run(['sign', file, '--as', 'bob'])).stderr, '--yes');
  await user.json('sign', file, '--as', 'bob', '--dry-run');
  assert.is((await user.json('sign', file, '--dry-run')).contract.name, 'Rental');
  await user.fails(2, 'USAGE', 'sign', file);
  assert.is(signaturesIn(file), 1);
});

test('--yes, and --json with no terminal, sign without asking; signing twice adds nothing', async () => {
  const [file, out] = [draft(), join(newFolder(), 'signed.json')];
  await user.text('sign', file, '--as', 'bob', '--yes', '--out', out);
  assert.equal([signaturesIn(file), signaturesIn(out)], [1, 2]);
  assert.equal((await user.json('sign', file, '--as', 'bob')).missing, []);
  await user.json('sign', file, '--as', 'bob');
  assert.is(signaturesIn(file), 2);
});

test('--out never replaces a key', async () => {
  const { file: key } = await new User().json('keys', 'create', 'ada', '--no-passphrase');
  const before = readFileSync(key, 'utf8');
  await user.fails(1, 'FILE_EXISTS', 'sign', draft(), '--as', 'bob', '--out', key);
  assert.is(readFileSync(key, 'utf8'), before);
});

/** bob says yes, but only after `meanwhile` has run. */
async function signSlowly(file, meanwhile) {
  const [stdin, stdout] = [new PassThrough(), capture()];
  stdout.once('data', () => Promise.resolve(meanwhile()).then(() => stdin.end('y\n')));
  return user.run(['sign', file, '--as', 'bob'], { stdin, stdout });
}

test('what someone else does to the file while the user reads is neither lost nor signed', async () => {
  const file = draft({ tamper: (request) => (request.signatures = []) });
  await signSlowly(file, () => user.json('sign', file, '--as', 'alice'));
  assert.is(signaturesIn(file), 2);

  const other = readFileSync(draft({ tamper: ({ message }) => (message.agreement.arguments.price = '99') }), 'utf8');
  const { status, stderr } = await signSlowly(file, () => writeFileSync(file, other));
  assert.equal([status, readFileSync(file, 'utf8')], [1, other]);
  assert.match(stderr, 'now holds another request');
});

test('a changed term voids the signatures that were made before', async () => {
  const file = draft({ tamper: ({ message }) => (message.agreement.arguments.price = '1') });
  assert.match(await user.text('sign', file, '--as', 'bob', '--yes'), /alice +signature void/);
  assert.equal((await user.fails(1, 'BAD_SIGNATURE', 'submit', file)).missing, [alice.address]);
});

test('submit says who is missing, by role, name and address', async () => {
  const { error } = await user.fails(1, 'MISSING_SIGNATURE', 'submit', draft());
  for (const part of ['Renter', 'bob', bob.address]) assert.match(error.message, part);
  assert.not.match(error.message, 'Owner');
});

test('a contract that is not what its source says is neither shown nor signed, unless the user insists', async () => {
  const otherSource = { ...rental, source: rental.source.replaceAll('rent -o Owner', 'rent -o Renter') };
  const files = [
    draft({ contract: otherSource }),
    draft({ tamper: (request) => (request.attachments.contract = otherSource) }),
    draft({ tamper: (request) => delete request.attachments }),
  ];
  for (const file of files) {
    await user.fails(1, 'CONTRACT_UNVERIFIED', 'sign', file, '--as', 'bob');
    assert.is(signaturesIn(file), 1);
    const shown = await user.text('sign', file, '--as', 'bob', '--yes', '--allow-unverified');
    assert.match(shown, 'Warning: ');
    assert.not.match(shown, 'rent -o');
  }
});

test('a key that is not named, or not held, does not sign', async () => {
  assert.match(
    (await user.fails(1, 'UNEXPECTED_SIGNATURE', 'sign', draft(), '--as', 'carol')).error.message,
    'Renter (bob)',
  );
  assert.match(
    (await user.fails(1, 'UNKNOWN_ACCOUNT', 'sign', draft(), '--as', 'bbo')).error.message,
    'Did you mean bob?',
  );
  const other = new User();
  await other.json('keys', 'create', 'bob', '--no-passphrase');
  await other.fails(1, 'KEY_NOT_HELD', 'sign', draft(), '--as', bob.address);
});

test.run();
