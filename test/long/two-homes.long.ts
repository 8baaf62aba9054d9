import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startDevnet } from '../support/nodes.js';
import { example } from '../support/parties.js';
import { cleanUp, run, runJson, scratchFolder, stipula } from '../support/processes.js';

test.after(cleanUp);

test('two homes, each with one key and its own node, complete a rental that a third verifies with no network', async () => {
  const devnet = await startDevnet();
  const mail = scratchFolder();
  const person = (env) => ({ cwd: mail, env: { STIPULA_HOME: scratchFolder(), ...env } });
  const ada = person({ STIPULA_NODE: devnet.urls[0], STIPULA_PASSPHRASE: 'one' });
  const ben = person({ STIPULA_NODE: devnet.urls[3], STIPULA_PASSPHRASE: 'two' });
  const [{ address: owner }, { address: renter }] = await Promise.all([
    stipula(['keys', 'create', 'ada'], ada),
    stipula(['keys', 'create', 'ben'], ben),
  ]);
  const [{ contract_id }] = await Promise.all([
    stipula(['deploy', resolve(example('rental')), '--as', 'ada'], ada),
    stipula(['faucet', 'ben', '20', 'EUR'], ben),
  ]);
  // Each home knows only the heights that it has seen itself.
  const seenBy = (url, { height }) => fetch(`${url}/v1/status?min_height=${height}`);

  const terms = ['--party', 'Owner=ada', '--party', `Renter=${renter}`, 'price=12.50', 'period=90m', '--asset', 'EUR'];
  assert.equal((await stipula(['agree', contract_id, ...terms, '--out', 'draft.json'], ada)).missing, [renter]);
  const early = await runJson(['submit', 'draft.json'], ada);
  assert.equal([early.status, early.json.error.code, early.json.missing], [1, 'MISSING_SIGNATURE', [renter]]);

  const offline = { ...ben, env: { ...ben.env, STIPULA_NODE: 'http://127.0.0.1:0' }, input: 'y\n' };
  const signing = await run(['sign', 'draft.json', '--as', 'ben'], offline);
  assert.is(signing.status, 0, signing.stderr);
  for (const fact of ['money == price', owner, /price +12\.5/, /period +1 hour 30 minutes/, 'EUR', 'Expires']) {
    assert.match(signing.stdout, fact);
  }

  const agreed = await stipula(['submit', 'draft.json'], ben);
  const instance = agreed.instance_id.slice(0, 10);
  await seenBy(devnet.urls[0], agreed);
  await seenBy(
    devnet.urls[3],
    await stipula(['call', instance, 'offer', 'description=a red bike', '--as', 'ada'], ada),
  );
  await stipula(['call', instance, 'pay', 'money=12.50', '--as', 'ben'], ben);
  await seenBy(devnet.urls[0], await stipula(['call', instance, 'end', '--as', 'ben'], ben));
  const balances = await Promise.all([stipula(['balance', 'ada'], ada), stipula(['balance', 'ben'], ben)]);
  assert.equal(
    balances.map((account) => account.balances),
    [{ EUR: '12.50' }, { EUR: '7.50' }],
  );
  await stipula(['export', instance, '--out', 'record.json'], ada);
  await devnet.stop();

  const judge = person({ STIPULA_NODE: devnet.urls[0] });
  const verified = await run(['verify', 'record.json', '--chain-id', devnet.chainId], judge);
  assert.is(verified.status, 0, verified.stderr);
  assert.match(verified.stdout, /agreed.*called offer.*called pay, paying 12\.50 EUR.*Owner was paid 12\.50 EUR/s);
  writeFileSync(
    resolve(mail, 'forged.json'),
    readFileSync(resolve(mail, 'record.json'), 'utf8').replaceAll('red bike', 'new bike'),
  );
  const refused = await Promise.all([
    run(['verify', 'forged.json', '--chain-id', devnet.chainId], judge),
    run(['verify', 'record.json', '--chain-id', 'f'.repeat(64)], judge),
  ]);
  assert.equal(
    refused.map(({ status, stdout }) => [status, stdout]),
    [
      [1, ''],
      [1, ''],
    ],
  );
});

test.run();
