// The first two tests follow docs/api.md with node:crypto alone, as a client in another language would.
import { createHash, createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const { prefix, keys, requests } = JSON.parse(readFileSync('docs/signing-vectors.json', 'utf8'));
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const secretOf = (publicKey) => keys.find(({ public_key }) => public_key === publicKey).secret_key;

const privateKey = (seed: string) =>
  createPrivateKey({
    key: Buffer.from(`302e020100300506032b657004220420${seed}`, 'hex'),
    format: 'der',
    type: 'pkcs8',
  });

function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.keys(value).sort((a, b) => (a < b ? -1 : 1));
  return `{${members.map((name) => `${JSON.stringify(name)}:${canonical(value[name])}`).join(',')}}`;
}

/** BIP-350, for the prefix `stp` and 32 bytes. */
function bech32m(hex: string) {
  const bits = BigInt(`0x${hex}`).toString(2).padStart(256, '0').padEnd(260, '0');
  const words = bits.match(/.{5}/g).map((group) => Number.parseInt(group, 2));
  const letters = [...Buffer.from('stp')];
  let check = 1;
  for (const word of [
    ...letters.map((code) => code >> 5),
    0,
    ...letters.map((code) => code & 31),
    ...words,
    0,
    0,
    0,
    0,
    0,
    0,
  ]) {
    const top = check >> 25;
    check = ((check & 0x1ffffff) << 5) ^ word;
    [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3].forEach(
      (term, bit) => (check ^= (top >> bit) & 1 ? term : 0),
    );
  }
  const checksum = [25, 20, 15, 10, 5, 0].map((shift) => ((check ^ 0x2bc830a3) >> shift) & 31);
  return `stp1${[...words, ...checksum].map((word) => 'qpzry9x8gf2tvdw0s3jn54khce6mua7l'[word]).join('')}`;
}

test('the published keys and addresses follow from their secrets', () => {
  assert.is(keys.length, 2);
  for (const { secret_key, ...published } of keys) {
    const publicKey = createPublicKey(privateKey(secret_key)).export({ format: 'der', type: 'spki' }).subarray(-32);
    const key_hash = sha256(publicKey);
    assert.equal({ public_key: publicKey.toString('hex'), key_hash, address: bech32m(key_hash) }, published);
  }
});

test('the published ids and signatures follow from their messages', () => {
  assert.equal([prefix, requests.length], ['stipula/request/v1\n', 6]);
  for (const { about, message, canonical_json, request_id, signatures } of requests) {
    assert.equal([canonical(message), sha256(prefix + canonical_json)], [canonical_json, request_id], about);
    for (const { public_key, signature } of signatures) {
      assert.is(
        sign(null, Buffer.from(request_id, 'hex'), privateKey(secretOf(public_key))).toString('hex'),
        signature,
        about,
      );
    }
  }
});

test('the client reads each published message and signs it the same', async () => {
  const { keySigner, readRequestFile, signRequest } = await import('../../src/client/index.js');
  for (const { message, signatures } of requests) {
    let request = await readRequestFile({ message });
    for (const { public_key } of signatures)
      request = await signRequest(request, await keySigner(secretOf(public_key)));
    assert.equal(request.signatures, signatures);
  }
});

test.run();
