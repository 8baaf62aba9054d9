// The examples whose deadlines are dates and months. The others are in test/processes/contracts.test.ts.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startDevnet } from '../support/nodes.js';
import { example, Parties } from '../support/parties.js';
import { cleanUp } from '../support/processes.js';

const DAY_MS = 86_400_000;
const devnet = await startDevnet({ nodes: 2 });

test.after(cleanUp);

test('the loan gives the pledge back with the last instalment, or to the Lender when one is late', async () => {
  const parties = await Parties.create(devnet.urls, { Lender: '1200 EUR', Borrower: '30 EUR' });
  await parties.json('asset', 'issue', 'PAINTING', '--supply', '1', '--decimals', '0', '--as', 'Borrower');
  const lend = async () => {
    const terms = ['principal=600', 'instalment=210', 'security=1', '--asset', 'EUR', '--asset', 'collateral=PAINTING'];
    const instance = await parties.agree(example('loan'), ...terms);
    await parties.call(instance, 'Borrower', 'pledge', 'goods=1');
    await parties.call(instance, 'Lender', 'lend', 'money=600');
    return instance;
  };
  const repay = async (instance) => (await parties.call(instance, 'Borrower', 'repay', 'money=210')).state;

  const repaid = await lend();
  for (const state of ['SecondDue', 'ThirdDue', 'Repaid']) {
    await parties.json('warp', '27 days');
    assert.is(await repay(repaid), state);
  }
  await parties.assertEnded(repaid, 'Repaid', { Lender: { EUR: '1230.00' }, Borrower: { PAINTING: '1' } });

  const late = await lend();
  await repay(late);
  await parties.json('warp', '58 days');
  assert.is((await parties.json('show', late)).state, 'SecondDue');
  await parties.json('warp', '5 days');
  await parties.assertEnded(late, 'Defaulted', {
    Lender: { EUR: '840.00', PAINTING: '1' },
    Borrower: { EUR: '390.00' },
  });
});

test('the booking is cancelled for nothing in good time, for half after that, and is paid at its start', async () => {
  const parties = await Parties.create(devnet.urls, { Host: '', Guest: '1600 EUR' });
  const { time } = await parties.json('status');
  const inDays = (days) => new Date(time + days * DAY_MS).toISOString().slice(0, 10);
  const book = async () => {
    const terms = ['price=400', `free_until=${inDays(10)}`, `starts=${inDays(20)}T18:00+02:00`, '--asset', 'EUR'];
    const instance = await parties.agree(example('booking'), ...terms);
    await parties.call(instance, 'Guest', 'book', 'money=400');
    return instance;
  };
  const [early, late, withdrawn, kept] = [await book(), await book(), await book(), await book()];
  await parties.call(early, 'Guest', 'cancel');
  await parties.assertEnded(early, 'Cancelled', { Host: {}, Guest: { EUR: '400.00' } });
  await parties.json('warp', '11 days');
  await parties.call(late, 'Guest', 'cancel');
  await parties.assertEnded(late, 'Cancelled', { Host: { EUR: '200.00' }, Guest: { EUR: '600.00' } });
  await parties.call(withdrawn, 'Host', 'cancel');
  await parties.assertEnded(withdrawn, 'Cancelled', { Host: { EUR: '200.00' }, Guest: { EUR: '1000.00' } });
  assert.is((await parties.json('show', kept)).deadlines[0].due, Date.parse(`${inDays(20)}T16:00Z`));
  await parties.json('warp', '10 days');
  await parties.assertEnded(kept, 'Started', { Host: { EUR: '600.00' }, Guest: { EUR: '1000.00' } });
});

test.run();
