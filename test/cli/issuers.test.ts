import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { newFolder, User } from '../support/command.js';
import { lyingProxy } from '../support/http-proxy.js';
import { alice, bob, exampleSource, onNode } from '../support/served-node.js';

const BY_BOB = new RegExp(`Issued by bob \\(${bob.address}\\)\\.\\n +The issuer can mint more`);
const UNKNOWN = 'could not be looked up';

/** bob issues francs of his own, to pay alice with. */
async function francs({ client, url }) {
  await client.issue({ symbol: 'CHF', supply: '100', decimals: 2, mintable: true, signer: bob });
  const { contract_id } = await client.deploy({ source: exampleSource('payment'), signer: alice });
  const agree = ['agree', contract_id, '--party', 'Payer=bob', '--party', 'Payee=alice', 'amount=5', '--asset', 'CHF'];
  return { user: new User({ STIPULA_NODE: url }), agree, file: join(newFolder(), 'request.json') };
}

test(
  'every way to sign or try an agreement or a call shows the issuer, and a file shows it with no node',
  onNode(async (world) => {
    const { user, agree, file } = await francs(world);
    const pay = ['call', (await user.json(...agree)).instance_id, 'pay', 'money=5', '--as', 'bob'];
    for (const words of [agree, pay]) {
      assert.match(await user.text(...words, '--dry-run'), BY_BOB);
      assert.is((await user.json(...words, '--dry-run')).asset_origins[0].issuer, bob.address);
      assert.match(await user.text(...words, '--out', file), BY_BOB);
      assert.match(await new User().text('sign', file, '--as', 'bob', '--yes'), BY_BOB);
      assert.match(await user.text('submit', file, '--dry-run'), BY_BOB);
      assert.match(await user.text(...words), BY_BOB);
    }
  }),
);

test(
  "for a file without proofs it asks a node of the file's chain, and otherwise says that it does not know",
  onNode(async (world) => {
    const { user, agree, file } = await francs(world);
    await user.json(...agree, '--out', file);
    const request = JSON.parse(readFileSync(file, 'utf8'));
    delete request.attachments.asset_proofs;
    writeFileSync(file, JSON.stringify(request));
    assert.match(await user.text('sign', file, '--dry-run'), BY_BOB);
    assert.match(await new User().text('sign', file, '--dry-run'), UNKNOWN);
    writeFileSync(file, JSON.stringify({ ...request, message: { ...request.message, chain_id: 'c'.repeat(64) } }));
    assert.match(await user.text('sign', file, '--dry-run'), UNKNOWN);
  }),
);

test(
  "a node's false issuer is not shown",
  onNode(async (world) => {
    const { user, agree } = await francs(world);
    const liar = await lyingProxy(world.url, '/proofs/state', ({ proof }) => {
      proof.values[0] = proof.values[0].replace(bob.address, alice.address);
    });
    const shown = await user.text(...agree, '--dry-run', '--node', liar.url);
    await liar.close();
    assert.match(shown, UNKNOWN);
    assert.not.match(shown, 'Issued by');
  }),
);

test.run();
