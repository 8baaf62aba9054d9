import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { newFile, newFolder } from '../support/command.js';
import { startInProcessDevnet } from '../support/in-process-devnet.js';
import { untilAgreed } from '../support/nodes.js';
import { example, Parties } from '../support/parties.js';
import { cleanUp } from '../support/processes.js';

const devnet = await startInProcessDevnet();
const post = (node, request) => node.http('/v1/requests?wait=30', request);

test.after(devnet.stop);
test.after(cleanUp);

async function offeredRental(parties) {
  const instance = await parties.agree(example('rental'), 'price=12', 'period=2h', '--asset', 'EUR');
  await parties.call(instance, 'Owner', 'offer', 'description=a bike');
  return instance;
}

async function signedPayment(parties, instance, ...more) {
  const file = join(newFolder(), 'pay.json');
  await parties.call(instance, 'Renter', 'pay', 'money=12', ...more, '--out', file);
  return JSON.parse(readFileSync(file, 'utf8'));
}

test('one seal spent through two nodes at once is applied once, and the other request is told why', async () => {
  const parties = await Parties.create(devnet.urls, { Owner: '', Renter: '100 EUR' });
  const instances = [await offeredRental(parties), await offeredRental(parties)];
  const [{ id: seal }] = (await parties.json('balance', 'Renter')).seals;
  const requests = await Promise.all(instances.map((instance) => signedPayment(parties, instance, '--seal', seal)));
  const receipts = await Promise.all(requests.map((request, at) => post(devnet.nodes[at * 2], request)));
  const loser = receipts.findIndex(({ status }) => status === 'failed');
  assert.equal([receipts[1 - loser]?.status, receipts[loser]?.error.code], ['applied', 'SEAL_UNAVAILABLE']);
  assert.match(receipts[loser].error.message, /spent/);
  await untilAgreed(devnet.nodes);
  assert.is((await parties.json('show', instances[loser])).state, 'Offered');
  assert.equal((await parties.balances()).Renter, { EUR: '88.00' });
});

test('two payments at once from one seal both go through when the wallet picks', async () => {
  const parties = await Parties.create(devnet.urls, { Owner: '', Renter: '100 EUR' });
  const instances = [await offeredRental(parties), await offeredRental(parties)];
  await Promise.all(instances.map((instance) => parties.call(instance, 'Renter', 'pay', 'money=12')));
  assert.equal((await parties.balances()).Renter, { EUR: '76.00' });
});

test('each kind of bad input gets a clear error, changes nothing, and leaves the nodes running', async () => {
  const parties = await Parties.create(devnet.urls, { Owner: '100 EUR', Renter: '100 EUR' });
  const [{ id: spent }] = (await parties.json('balance', 'Renter')).seals;
  await parties.call(await offeredRental(parties), 'Renter', 'pay', 'money=12');
  const instance = await offeredRental(parties);
  const [{ id: foreign }] = (await parties.json('balance', 'Owner')).seals;
  const snapshot = async () => {
    const { state, step, fields, assets, deadlines } = await parties.json('show', instance);
    const seals = [(await parties.json('balance', 'Owner')).seals, (await parties.json('balance', 'Renter')).seals];
    return { state, step, fields, assets, deadlines, seals };
  };
  const before = await snapshot();

  const pay = (...words) => ['call', instance, 'pay', ...words, '--as', 'Renter'];
  const good = await signedPayment(parties, instance);
  const submit = (request) => ['submit', newFile('request.json', JSON.stringify(request))];
  const unsigned = { ...good, signatures: [] };
  const altered = { ...good, message: { ...good.message, nonce: 'other' } };
  const commands: [string[], string, RegExp][] = [
    [pay('money=11.99'), 'GUARD_FAILED', /money is 11\.99 EUR/],
    [pay('money=12.001'), 'INVALID_AMOUNT', /decimals|finer/],
    [pay('money=1,200'), 'INVALID_AMOUNT', /ambiguous/],
    [pay('money=12 USD'), 'INVALID_AMOUNT', /EUR/],
    [pay('money=500'), 'INSUFFICIENT_FUNDS', /88\.00 EUR/],
    [pay(), 'MISSING_PAYMENT', /money/],
    [pay('money=12', '--seal', spent), 'SEAL_UNAVAILABLE', /spent/],
    [pay('money=12', '--seal', foreign), 'SEAL_UNAVAILABLE', /never a seal of/],
    [['call', instance, 'end', '--as', 'Renter'], 'WRONG_STATE', /@Offered/],
    [['call', instance, 'pay', 'money=12', '--as', 'Owner'], 'WRONG_PARTY', /Renter/],
    [['call', instance, 'pay', 'money=12', '--as', 'carol'], 'WRONG_PARTY', /party/],
    [['call', instance, 'pya', '--as', 'Renter'], 'UNKNOWN_FUNCTION', /pay/],
    [['call', 'f'.repeat(64), 'end', '--as', 'Renter'], 'UNKNOWN_INSTANCE', /ffff/],
    [['agree', 'f'.repeat(64), '--party', 'Owner=Owner'], 'UNKNOWN_CONTRACT', /ffff/],
    [['show', 'f'.repeat(64)], 'UNKNOWN_ID', /ffff/],
    [submit(unsigned), 'MISSING_SIGNATURE', /Renter/],
    [submit(altered), 'BAD_SIGNATURE', /Renter/],
    [submit({ message: {} }), 'INVALID_REQUEST', /chain_id is missing/],
  ];
  for (const [words, code, cause] of commands)
    assert.match((await parties.fails(1, code, ...words)).error.message, cause);

  const bodies = [
    [JSON.stringify(unsigned), 'MISSING_SIGNATURE'],
    [JSON.stringify(altered), 'BAD_SIGNATURE'],
    [JSON.stringify(good).slice(0, -9), 'INVALID_JSON'],
    ['{"message":{"call":7}}', 'INVALID_REQUEST'],
    ['null', 'INVALID_REQUEST'],
  ];
  for (const [body, code] of bodies) {
    const response = await fetch(`${devnet.urls[1]}/v1/requests`, { method: 'POST', body });
    assert.equal([Math.floor(response.status / 100), (await response.json()).error.code], [4, code]);
  }

  await untilAgreed(devnet.nodes);
  assert.equal(await snapshot(), before);
  assert.is((await parties.json(...submit(good))).state, 'InUse');
});

test.run();
