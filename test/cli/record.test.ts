import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ProgressLine } from '../../src/cli/frame/progress.js';
import { capture, newFolder, User } from '../support/command.js';
import { bob, failureOf, onNode } from '../support/served-node.js';

test(
  'export and verify say what is complete, and verify shows the issuer and a refused payment',
  onNode(async ({ url, client, chainId, rentalTerms }) => {
    const user = new User({ STIPULA_NODE: url });
    await client.issue({ symbol: 'CHF', supply: '100', decimals: 2, signer: bob });
    const terms = { ...(await rentalTerms()), parties: { Owner: bob.address, Renter: bob.address } };
    const { instance_id: instance } = await client.agree({ ...terms, assets: { '*': 'CHF' }, signers: [bob] });
    await client.call({ instance, function: 'offer', arguments: { description: 'a bike' }, signer: bob });
    const { receipt } = await failureOf(
      client.call({ instance, function: 'pay', payments: { money: '11' }, signer: bob }),
    );

    const out = join(newFolder(), 'record.json');
    const exported = await user.text('export', instance, '--out', out);
    const verified = await user.text('verify', out, '--chain-id', chainId);
    for (const text of [exported, verified]) {
      assert.match(text, 'The steps are complete up to block');
      assert.match(text, '1 failed call of the parties, each proved. Nothing proves that there was no other');
    }
    assert.match(verified, new RegExp(`CHF\\s+Issued by bob \\(${bob.address}\\)\\.\\s+No more can be minted`));
    assert.match(verified, /Calls that failed\n.*\n.*call of pay.*failed.*\n\s+It offered 11(\.00)? CHF as money/);
    const { complete, issuers, failed_calls } = await user.json('verify', out, '--chain-id', chainId);
    assert.equal(complete, { steps: true, failed_calls: false });
    assert.equal(issuers, { CHF: { issuer: bob.address, mintable: false, supply: '100.00', decimals: 2 } });
    assert.equal(failed_calls, [{ ...receipt, error: { code: receipt.error.code } }]);
  }),
);

test('verify says what a record of release 1 lacks', async () => {
  const path = 'test/compatibility/release-1/record.json';
  const text = await new User().text('verify', path, '--chain-id', JSON.parse(readFileSync(path, 'utf8')).chain_id);
  assert.match(text, 'Failed calls, such as a refused payment, are left out, and so is who issued its assets');
});

test('progress waits, then rewrites one line of a terminal and erases it, or adds plain lines to a log', () => {
  const shownOn = (stream, env = {}) => {
    let [nowMs, written] = [0, ''];
    stream.write = (text) => (written += text);
    performance.now = () => nowMs;
    try {
      const line = new ProgressLine(stream, env);
      for (nowMs of [200, 1_000, 1_500, 3_000]) line.show(`${nowMs}`);
      line.end();
    } finally {
      delete performance.now;
    }
    return written;
  };
  assert.is(shownOn(capture(true)), ['', '1000', '1500', '3000', ''].join('\r\u001b[K'));
  assert.is(shownOn(capture()), '1000\n3000\n');
  assert.is(shownOn(capture(true), { TERM: 'dumb' }), '1000\n3000\n');
});

test.run();
