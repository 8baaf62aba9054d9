import { execFileSync } from 'node:child_process';
import sodium from 'sodium-native';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { transportKey } from '../../src/network/identity.js';
import { sodiumFailure, sodiumKey, sodiumVerify } from '../../src/node/sodium.js';
import { domainHash, sha256 } from '../../src/protocol/encoding/hash.js';
import { edgeSignatures } from '../support/edge-signatures.js';

const [secret, hash] = [sha256('key'), sha256('message')];

const WITHOUT_SODIUM = `
import { readFileSync } from 'node:fs';
import { sodiumFailure, sodiumKey, sodiumVerify } from './src/node/sodium.ts';
const key = sodiumKey('${secret}');
const verdicts = JSON.parse(readFileSync(0, 'utf8')).map((parts) => sodiumVerify(...parts));
console.log(JSON.stringify({ failure: sodiumFailure, signed: [key.publicKey, '${hash}', key.sign('${hash}')], verdicts }));
`;

test('where libsodium does not load, the keys, signatures and verdicts are the same', () => {
  const key = sodiumKey(secret);
  const signed = [key.publicKey, hash, key.sign(hash)];
  const spoilings = [
    (hex) => hex.toUpperCase(),
    (hex) => hex.slice(2),
    (hex) => `${hex}00`,
    (hex) => `zz${hex.slice(2)}`,
    (hex) => hex.replace('a', 'š'),
  ];
  const cases = [
    signed,
    [key.publicKey, '', key.sign('')],
    ...spoilings.flatMap((spoil) => signed.map((part, index) => signed.with(index, spoil(part)))),
    ...[...edgeSignatures()].map((edge) => [edge.publicKey, edge.hash, edge.signature]),
  ];
  const words = ['--import', 'tsx', '--import', './test/support/without-sodium.js', '--input-type=module'];
  const output = execFileSync(process.execPath, [...words, '-e', WITHOUT_SODIUM], { input: JSON.stringify(cases) });
  const { failure, ...fallback } = JSON.parse(String(output));
  assert.is(sodiumFailure, undefined);
  assert.match(failure, 'GLIBC_2.33');
  assert.equal(fallback, { signed, verdicts: cases.map((parts) => sodiumVerify(...parts)) });
});

test('the transport key is the one that libsodium derives, so a node keeps its peer id', () => {
  const expected = Buffer.alloc(64);
  sodium.crypto_sign_seed_keypair(Buffer.alloc(32), expected, Buffer.from(domainHash('transport-key', secret), 'hex'));
  assert.equal(Buffer.from(transportKey(secret).raw), expected);
});

test.run();
