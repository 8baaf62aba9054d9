import { build } from 'esbuild';
import { runInNewContext } from 'node:vm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { exampleSource, onNode } from '../support/served-node.js';

const options = { entryPoints: ['src/client/index.ts'], bundle: true, platform: 'browser', write: false } as const;

test('a simple read loads no schemas, curves, compiler or machine', async () => {
  const { inputs } = (await build({ ...options, format: 'esm', metafile: true })).metafile;
  const loaded = new Set(options.entryPoints);
  for (const file of loaded) {
    for (const { path, kind, external } of inputs[file].imports)
      if (kind === 'import-statement' && !external) loaded.add(path);
  }
  assert.equal(
    [...loaded].filter((path) => /zod|@noble\/curves|src\/(language|svm|ledger|node|storage)\//.test(path)),
    [],
  );
});

test(
  "the client works with a browser's globals alone",
  onNode(async ({ url, chainId }) => {
    const { outputFiles } = await build({ ...options, globalName: 'stipula' });
    const web = { fetch, URL, URLSearchParams, AbortController, AbortSignal, TextEncoder, TextDecoder, Uint8Array };
    const more = { crypto, performance, setTimeout, clearTimeout, structuredClone };
    const scenario = `(async () => {
      const client = stipula.createClient({ nodes: url });
      const signer = await stipula.developmentSigner('bob');
      const { contract_id: contract } = await client.deploy({ source, signer });
      const address = stipula.addressOf(signer.publicKey);
      const terms = { parties: { Payer: address, Payee: address }, arguments: { amount: '3' }, assets: { '*': 'EUR' } };
      const { instance_id: instance } = await client.agree({ contract, ...terms, signers: [signer] });
      await client.call({ instance, function: 'pay', payments: { money: '3' }, signer });
      return (await stipula.verifyRecord(JSON.stringify(await client.exportRecord(instance)), chainId)).summary.state;
    })()`;
    const globals = { ...web, ...more, url, chainId, source: exampleSource('payment') };
    assert.is(await runInNewContext(`${outputFiles[0].text};${scenario}`, globals), 'Paid');
  }),
);

test.run();
