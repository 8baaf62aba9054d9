import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sodiumVerify } from '../../src/node/sodium.js';
import { StipulaError } from '../../src/protocol/errors.js';
import { checkChain, checkSignatures, checkSigners, readRequest } from '../../src/protocol/requests/request-checks.js';
import { signMessage } from '../../src/protocol/requests/request.js';
import { alice, bob, carol } from '../support/local-chain.js';
import { throwsCode } from '../support/refusals.js';

const ID = 'a'.repeat(64);
const head = { chain_id: ID, nonce: 'é', expires: 5 };
const agreement = { ...head, agreement: { contract_id: ID, parties: { Owner: alice.address, Renter: bob.address } } };
const payments = { money: { amount: '1', seals: [ID] } };
const call = { ...head, call: { contract_instance_id: ID, function: 'f', caller: bob.address, payments } };

test('the id is the hash of the prefix and the canonical message', () => {
  const request = readRequest({ message: { warp: { by_ms: 1 }, ...head }, attachments: { note: 1 } });
  const text = `{"chain_id":"${ID}","expires":5,"nonce":"é","warp":{"by_ms":1}}`;
  assert.is(request.id, createHash('sha256').update(`stipula/request/v1\n${text}`).digest('hex'));
  assert.is(request.text, `{"message":${text},"signatures":[]}`);
  assert.is(request.bytes, Buffer.byteLength(request.text));
});

test('the envelope hash covers the signatures, but not their order', () => {
  const [both, reversed, one] = [[alice, bob], [bob, alice], [alice]].map((keys) =>
    readRequest(signMessage(agreement, keys)),
  );
  assert.is(both.envelopeHash, reversed.envelopeHash);
  assert.is(both.id, one.id);
  assert.is.not(both.envelopeHash, one.envelopeHash);
});

test('exactly the named signers must sign', () => {
  const check =
    (keys, message = agreement) =>
    () =>
      checkSigners(readRequest(signMessage(message, keys)));
  check([alice, bob])();
  check([alice], { ...head, agreement: { contract_id: ID, parties: { A: alice.address, B: alice.address } } })();
  throwsCode(check([alice]), 'MISSING_SIGNATURE', `"Renter" (${bob.address})`);
  throwsCode(check([alice, bob, carol]), 'UNEXPECTED_SIGNATURE', carol.address);
  throwsCode(check([alice, bob, alice]), 'UNEXPECTED_SIGNATURE', 'twice');
});

test('a changed term voids the signatures, and another chain is named', () => {
  const { signatures } = signMessage(call, [bob]);
  checkSignatures(readRequest({ message: call, signatures }), sodiumVerify);
  const changed = readRequest({ message: { ...call, nonce: 'other' }, signatures });
  throwsCode(() => checkSignatures(changed, sodiumVerify), 'BAD_SIGNATURE', bob.address);
  throwsCode(() => checkChain(changed, 'b'.repeat(64)), 'WRONG_CHAIN', ID);
});

test('a wrong shape is refused with the place and the cause', () => {
  const cases = [
    [{}, /message is missing/],
    [{ message: head }, /exactly one of call, agreement/],
    [{ message: { ...call, ...agreement } }, /exactly one of/],
    [{ message: { ...call, fee: 1 } }, /unknown member "fee"/],
    [{ message: { ...call, nonce: 'n'.repeat(65) } }, /message\.nonce/],
    [{ message: { ...head, call: { ...call.call, caller: 'bob' } } }, /message\.call\.caller is not an address/],
    [{ message: { ...head, call: { ...call.call, arguments: { pin: [] } } } }, /arguments\.pin must be text/],
  ];
  for (const [value, words] of cases) throwsCode(() => readRequest(value), 'INVALID_REQUEST', words);
  const large = Object.fromEntries('abcde'.split('').map((name) => [name, 'x'.repeat(16_000)]));
  throwsCode(
    () => readRequest({ message: { ...head, call: { ...call.call, arguments: large } } }),
    'REQUEST_TOO_LARGE',
  );
});

test('a request with any member replaced is refused cleanly or reads back the same', () => {
  const pathsOf = (value, path = []) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((name) => [[...path, name], ...pathsOf(value[name], [...path, name])])
      : [];
  const samples = [signMessage(call, [bob]), signMessage(agreement, [alice, bob])];
  const targets = samples.flatMap((sample) => pathsOf(sample).map((path) => ({ sample, path })));
  const replacement = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: 'binary' }), fc.constant('\ud800'));
  const holds = ({ sample, path }, value) => {
    const mutant = structuredClone(sample);
    path.slice(0, -1).reduce((parent, name) => parent[name], mutant)[path.at(-1)] = value;
    let request;
    try {
      request = readRequest(mutant);
    } catch (error) {
      return error instanceof StipulaError;
    }
    return readRequest(JSON.parse(request.text)).envelopeHash === request.envelopeHash && !request.text.includes('\n');
  };
  fc.assert(fc.property(fc.constantFrom(...targets), replacement, holds), { seed: 3, numRuns: 3000 });
});

// The schema library does the counting. Were an upgrade of it to count otherwise, nodes would refuse each other's blocks.
test('the length of a text in a request is counted in characters, not in UTF-16 units', () => {
  const read = (length) => () =>
    readRequest({ message: { chain_id: '', nonce: '\u{1F600}'.repeat(length), expires: 1, warp: { by_ms: 1 } } });
  assert.is(read(64)().action, 'warp');
  throwsCode(read(65), 'INVALID_REQUEST', 'nonce');
});

test.run();
