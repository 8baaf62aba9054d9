import { ed25519 } from '@noble/curves/ed25519.js';
import { createHash } from 'node:crypto';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sodiumKey, sodiumVerify } from '../../src/node/sodium.js';
import { addressOf, isAddress, keyHashOf } from '../../src/protocol/keys/address.js';
import { DEVELOPMENT_ADDRESSES, developmentSecretKey } from '../../src/protocol/keys/development-keys.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { repeatVerifier, signingKey, verifySignature } from '../../src/protocol/keys/keys.js';
import { edgeSignatures } from '../support/edge-signatures.js';
import { throwsCode } from '../support/refusals.js';

test('both libraries give the first test vector of RFC 8032', () => {
  const secret = '9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60';
  for (const key of [signingKey(secret), sodiumKey(secret)]) {
    assert.is(key.publicKey, 'd75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a');
    assert.is(
      key.sign(''),
      'e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155' +
        '5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b',
    );
  }
});

test('the verifiers agree on small-order, mixed-order and non-canonical signatures', () => {
  const repeating = repeatVerifier();
  const tally = { accepted: 0, refused: 0, onlyNobleAccepts: 0 };
  for (const { publicKey, hash, signature, hasSmallOrder } of edgeSignatures()) {
    const verdict = sodiumVerify(publicKey, hash, signature);
    assert.is(verifySignature(publicKey, hash, signature), verdict, `${publicKey} ${signature}`);
    assert.is(repeating(publicKey, hash, signature), verdict, `${publicKey} ${signature}`);
    tally[verdict ? 'accepted' : 'refused']++;
    const bytes = [signature, hash, publicKey].map((part) => Buffer.from(part, 'hex'));
    if (!verdict && !hasSmallOrder && ed25519.verify(...bytes, { zip215: false })) tally.onlyNobleAccepts++;
  }
  assert.ok(tally.accepted > 1 && tally.refused > 500 && tally.onlyNobleAccepts > 0, JSON.stringify(tally));
});

test('text that is no key or signature is refused, whatever was verified before', () => {
  const key = sodiumKey(sha256('key'));
  const hash = sha256('message');
  const signature = key.sign(hash);
  for (const verify of [sodiumVerify, verifySignature]) {
    assert.ok(verify(key.publicKey, hash, signature));
    for (const bad of ['', signature.slice(0, -2), `${signature}00`, `${signature.slice(0, -2)}zz`]) {
      assert.not.ok(verify(key.publicKey, hash, bad));
    }
  }
});

test('the written-out development addresses are those of the development keys', () => {
  for (const [name, address] of Object.entries(DEVELOPMENT_ADDRESSES)) {
    assert.is(addressOf(signingKey(developmentSecretKey(name)).publicKey), address);
  }
});

test('an address holds the hash of its key, and one wrong character is caught', () => {
  const publicKey = sha256('any 32 bytes');
  const address = addressOf(publicKey);
  assert.is(keyHashOf(address), createHash('sha256').update(publicKey, 'hex').digest('hex'));
  const mistyped = address.slice(0, 20) + (address[20] === 'q' ? 'p' : 'q') + address.slice(21);
  throwsCode(() => keyHashOf(mistyped), 'INVALID_ADDRESS', /mistyped/);
  assert.not.ok(isAddress(address.toUpperCase()));
});

test.run();
