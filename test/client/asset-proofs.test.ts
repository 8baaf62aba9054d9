import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, describeRequest, DEVELOPMENT_ADDRESSES } from '../../src/client/index.js';
import { lyingProxy } from '../support/http-proxy.js';
import { certify, keyNamed, localChain, validatorKeys } from '../support/local-chain.js';
import { serveStore } from '../support/served-chain.js';
import { alice, bob, failureOf, onNode } from '../support/served-node.js';

test(
  'a draft proves its issuers offline, and an altered proof shows none',
  onNode(async ({ client, rentalTerms }) => {
    await client.issue({ symbol: 'CHF', supply: '100', decimals: 2, signer: bob });
    const terms = await rentalTerms();
    const draft = await client.prepareAgreement({ ...terms, assets: { '*': 'CHF' } });
    const { asset_origins, concerns } = await describeRequest(draft);
    const text = `Issued by ${bob.address}. No more can be minted: the supply is fixed at 100.00.`;
    const origin = { symbol: 'CHF', issuer: bob.address, mintable: false, supply: '100.00', height: 2, text };
    assert.equal([asset_origins, concerns], [[origin], []]);

    const ofEuros = (await client.prepareAgreement(terms)).attachments.asset_proofs;
    const alterations = [
      ({ assets: [{ proof }] }) => (proof.values[0] = proof.values[0].replace(bob.address, alice.address)),
      ({ assets: [{ certified }] }) => (certified.certificate.signatures[0].signature = '0'.repeat(128)),
      ({ assets: [asset] }) => (asset.proof = ofEuros.assets[0].proof),
      ({ assets: [asset] }) => (asset.certified = null),
      ({ genesis }) => (genesis.assets[0].symbol = 'CHF'),
      (proofs) => (proofs.assets = 7),
    ];
    for (const alter of alterations) {
      const altered = structuredClone(draft);
      alter(altered.attachments.asset_proofs);
      const facts = await describeRequest(altered);
      assert.equal([facts.asset_origins[0].issuer, facts.concerns.length], [null, 1], String(alter));
    }
  }),
);

test(
  'an asset is proved from the genesis alone, and a node that lies about it is passed over',
  onNode(async ({ client, url }) => {
    assert.is((await client.asset('EUR')).issuer, DEVELOPMENT_ADDRESSES.bank);
    await client.issue({ symbol: 'CHF', supply: '100', decimals: 2, mintable: true, signer: bob });
    const liar = await lyingProxy(url, '/proofs/state', ({ proof }) => {
      proof.values[0] = proof.values[0].replace('true', 'false');
    });
    assert.is((await failureOf(createClient({ nodes: liar.url }).asset('CHF'))).code, 'INVALID_PROOF');
    assert.is((await createClient({ nodes: [liar.url, url] }).asset('CHF')).mintable, true);
    await liar.close();
  }),
);

test('an asset is proved across a change of validators', async () => {
  const [local, newcomer] = [await localChain(), keyNamed('v4')];
  const governance = { add_validators: [{ name: 'v4', public_key: newcomer.publicKey }] };
  await local.send({ governance }, validatorKeys.slice(0, 3));
  const block = local.build([local.request({ faucet: { account: bob.address, amount: '1', symbol: 'EUR' } }, [])]);
  await local.chain.commit(block, certify(block.header, [...validatorKeys, newcomer]));
  const served = await serveStore(local.store);
  const { issuer, height } = await served.client.asset('EUR');
  await served.close();
  assert.equal([issuer, height], [DEVELOPMENT_ADDRESSES.bank, 2]);
});

test.run();
