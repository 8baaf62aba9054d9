import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  addressOf,
  compile,
  createClient,
  developmentSigner,
  readRequestFile,
  RefusedError,
  signRequest,
} from '../../src/client/index.js';
import { closedPort } from '../support/http-proxy.js';
import { alice, exampleSource, failureOf } from '../support/served-node.js';

const nodes = await closedPort();
const client = createClient({ nodes });
const call = { instance: 'abcd', function: 'pay', signer: alice };
const request = { message: { chain_id: 'a', nonce: '', expires: 1, warp: { by_ms: 1 } }, signatures: [] };

test("a newcomer's slips are refused before a node is asked, with what to write instead", async () => {
  const source = exampleSource('rental');
  for (const [attempt, words] of [
    [() => createClient(nodes), 'takes an object'],
    [() => createClient({ nodes, chainID: 'a' }), 'no parameter "chainID". It takes nodes, chainId'],
    [() => client.subscribe({ adress: alice.address }), 'no parameter "adress"'],
    [() => client.call({ ...call, constructor: 1 }), 'no parameter "constructor"'],
    [() => client.call({ ...call, signer: undefined }), 'signer is missing'],
    [() => client.call({ ...call, signer: developmentSigner('bob') }), 'Await it first'],
    [() => client.call({ ...call, arguments: new Map([['pin', '1']]) }), 'a plain object'],
    [() => client.call({ ...call, arguments: { money: 2 ** 53 } }), 'strings and booleans'],
    [() => client.call({ ...call, payments: { money: 0.1 } }), "{ money: '12' }"],
    [() => client.call({ ...call, timeoutMs: '5s' }), 'milliseconds'],
    [() => client.deploy({ signer: alice }), 'either `source` or `artifact`'],
    [() => client.deploy({ source: Buffer.from(source), signer: alice }), "'utf8'"],
    [async () => client.deploy({ artifact: await compile(source), signer: alice }), 'the `artifact` that'],
    [() => client.submit(JSON.stringify(request)), 'readRequestFile'],
    [() => client.submit(request, { timeout: 5 }), 'It takes timeoutMs'],
    [() => client.asset(''), 'symbol'],
    [() => client.block(''), 'latest'],
    [() => signRequest(request, 'alice'), 'a signer'],
    [() => addressOf(alice.publicKey.slice(2)), '64 lowercase hex digits'],
  ]) {
    const error = await failureOf(Promise.resolve().then(attempt));
    assert.equal([error instanceof RefusedError, error.code], [true, 'INVALID_OPTION'], String(attempt));
    assert.match(error.message, words);
  }
});

test('an error does not show a secret key that was given in the wrong place', async () => {
  const secretKey = '7'.repeat(64);
  for (const attempt of [() => client.call({ ...call, signer: secretKey }), () => client.account({ secretKey })]) {
    assert.not.match((await failureOf(attempt())).message, '777');
  }
});

test('a request file is read from bytes, and from text with a byte-order mark', async () => {
  const text = `\ufeff${JSON.stringify(request)}`;
  for (const file of [text, Buffer.from(text), Buffer.from(text, 'utf16le')]) {
    assert.equal(await readRequestFile(file), request);
  }
});

test("compile does not give out the compiler's own structures", async () => {
  assert.equal(Object.keys(await compile(exampleSource('rental'))), ['ok', 'artifact', 'diagnostics']);
});

test.run();
