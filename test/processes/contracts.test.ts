import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { User } from '../support/command.js';
import { openCorpus } from '../support/corpus.js';
import { startInProcessDevnet } from '../support/in-process-devnet.js';
import { untilAgreed } from '../support/nodes.js';
import { example, Parties } from '../support/parties.js';
import { cleanUp } from '../support/processes.js';
import { until } from '../support/wait.js';

const corpus = openCorpus('published contracts on a devnet');
const devnet = await startInProcessDevnet();
const cast = (funds) => Parties.create(devnet.urls, funds);
const issue = (symbol, decimals = '2') =>
  new User({ STIPULA_NODE: devnet.urls[0] }).json(
    'asset',
    'issue',
    symbol,
    '--supply',
    '1',
    '--decimals',
    decimals,
    '--mintable',
    '--as',
    'dave',
  );

test.after(devnet.stop);
test.after(cleanUp);

test('the rental pays its Owner when the Renter ends it, and when its period runs out in real time', async () => {
  const parties = await cast({ Owner: '', Renter: '100 EUR' });
  const rent = async (period) => {
    const instance = await parties.agree(example('rental'), 'price=12.50', `period=${period}`, '--asset', 'EUR');
    await parties.call(instance, 'Owner', 'offer', 'description=a red bike');
    await parties.call(instance, 'Renter', 'pay', 'money=12.50');
    return instance;
  };
  const ended = await rent('2h');
  assert.is((await parties.call(ended, 'Renter', 'end')).state, 'Ended');
  await parties.assertEnded(ended, 'Ended', { Owner: { EUR: '12.50' }, Renter: { EUR: '87.50' } });

  const expired = await rent('1s');
  await until('the deadline has fired', async () => (await parties.json('show', expired)).state === 'Expired');
  await parties.assertEnded(expired, 'Expired', { Owner: { EUR: '25.00' }, Renter: { EUR: '75.00' } });
});

test('the payment reaches its Payee', async () => {
  const parties = await cast({ Payer: '10 USD', Payee: '' });
  const instance = await parties.agree(example('payment'), 'amount=0.07', '--asset', 'USD');
  await parties.call(instance, 'Payer', 'pay', 'money=0.07 USD');
  await parties.assertEnded(instance, 'Paid', { Payer: { USD: '9.93' }, Payee: { USD: '0.07' } });
});

test('the swap exchanges two assets, or gives the deposit back', async () => {
  const parties = await cast({ Maker: '100 EUR', Taker: '100 USD' });
  const offer = async () => {
    const instance = await parties.agree(
      example('swap'),
      'gives=30',
      'asks=33',
      '--asset',
      'EUR',
      '--asset',
      'take.payment=USD',
    );
    await parties.call(instance, 'Maker', 'deposit', 'goods=30');
    return instance;
  };
  const [taken, lapsed] = [await offer(), await offer()];
  await parties.call(taken, 'Taker', 'take', 'payment=33');
  await parties.json('warp', '1', 'day');
  const balances = { Maker: { EUR: '70.00', USD: '33.00' }, Taker: { EUR: '30.00', USD: '67.00' } };
  await parties.assertEnded(taken, 'Swapped', balances);
  await parties.assertEnded(lapsed, 'Lapsed', balances);
});

test("the escrow follows its Arbiter's ruling, or splits the price without one", async () => {
  const parties = await cast({ Buyer: '300 EUR', Seller: '', Arbiter: '' });
  const dispute = async () => {
    const instance = await parties.agree(example('escrow'), 'price=100.01', 'fee=5', '--asset', 'EUR');
    await parties.call(instance, 'Buyer', 'pay', 'money=100.01');
    await parties.call(instance, 'Seller', 'ship', 'tracking=007');
    await parties.call(instance, 'Buyer', 'dispute', 'reason=broken');
    return instance;
  };
  const ruled = await dispute();
  await parties.call(ruled, 'Arbiter', 'rule', 'buyer_share=0.25');
  await parties.assertEnded(ruled, 'Decided', {
    Buyer: { EUR: '223.74' },
    Seller: { EUR: '71.26' },
    Arbiter: { EUR: '5.00' },
  });
  const split = await dispute();
  await parties.json('warp', '30D');
  await parties.assertEnded(split, 'Split', {
    Buyer: { EUR: '173.73' },
    Seller: { EUR: '121.27' },
    Arbiter: { EUR: '5.00' },
  });
});

if (corpus) {
  test("the interpreter's BikeRental splits the rent when it is ended, and pays all of it at its deadline", async () => {
    await issue('BIKE', '0');
    const parties = await cast({ Lender: '2 BIKE', Borrower: '100 EUR' });
    const rent = async () => {
      const terms = ['cost=12', 'k=60', '--asset', 'EUR', '--asset', 'bike=BIKE'];
      const instance = await parties.agree(corpus('interpreter/BikeRental.stipula'), ...terms);
      await parties.call(instance, 'Lender', 'offer', 'b=1');
      await parties.call(instance, 'Borrower', 'pay', 'x=12');
      return instance;
    };
    const ended = await rent();
    await parties.call(ended, 'Borrower', 'end');
    await parties.assertEnded(ended, 'End', {
      Lender: { BIKE: '1', EUR: '6.00' },
      Borrower: { BIKE: '1', EUR: '94.00' },
    });
    const expired = await rent();
    await parties.json('warp', '50m');
    assert.is((await parties.json('show', expired)).state, 'Using');
    await parties.json('warp', '10m');
    await parties.assertEnded(expired, 'End', { Lender: { EUR: '18.00' }, Borrower: { BIKE: '2', EUR: '82.00' } });
  });

  for (const [file, coin, period] of [
    ['node/bike_rental.stipula', 'stipula_coin_asd345', 'rentingTime'],
    ['bytecode/contract1.sb', 'f1ed3bd760ac', 'rent_time'],
  ]) {
    test(`${file} pays its Lender by call and by deadline`, async () => {
      await issue(coin);
      const parties = await cast({ Lender: '', Borrower: `100 ${coin}` });
      const rent = async () => {
        const instance = await parties.agree(corpus(file), 'cost=12.50', `${period}=3600`);
        await parties.call(instance, 'Lender', 'offer', 'z=4711');
        assert.is((await parties.run(['call', instance, 'accept', 'y=12', '--as', 'Borrower'])).status, 1);
        await parties.call(instance, 'Borrower', 'accept', 'y=12.50');
        return instance;
      };
      const ended = await rent();
      await parties.call(ended, 'Borrower', 'end');
      await parties.assertEnded(ended, 'End', { Lender: { [coin]: '12.50' }, Borrower: { [coin]: '87.50' } });
      const expired = await rent();
      await parties.json('warp', '1h');
      await parties.assertEnded(expired, 'End', { Lender: { [coin]: '25.00' }, Borrower: { [coin]: '75.00' } });
    });
  }

  test("stipula-node's swaps exchange their assets, one by a call and one by its deadline", async () => {
    const [a, b] = ['stipula_assetA_ed8i9wk', 'stipula_assetB_pl1n5cc'];
    await Promise.all([issue(a), issue(b)]);
    const parties = await Parties.create(devnet.urls, { Alice: `50 ${a}`, Bob: `50 ${b}` });
    const terms = ['amountAssetA=14', 'amountAssetB=11'];
    const direct = await parties.agree(corpus('node/swap_asset.stipula'), ...terms);
    await parties.call(direct, 'Alice', 'depositAssetA', 'y=14');
    await parties.call(direct, 'Bob', 'depositAssetBAndSwap', 'y=11');
    await parties.assertEnded(direct, 'End', {
      Alice: { [a]: '36.00', [b]: '11.00' },
      Bob: { [a]: '14.00', [b]: '39.00' },
    });

    const timed = await parties.agree(
      corpus('node/swap_asset_with_event.stipula'),
      ...terms,
      'waitTimeBeforeSwapping=600',
    );
    await parties.call(timed, 'Alice', 'depositAssetA', 'y=14');
    assert.is((await parties.call(timed, 'Bob', 'depositAssetB', 'y=11')).state, 'Swap');
    await parties.json('warp', '10m');
    await parties.assertEnded(timed, 'End', {
      Alice: { [a]: '22.00', [b]: '22.00' },
      Bob: { [a]: '28.00', [b]: '28.00' },
    });
  });
}

test('after all of that, the four nodes have one state hash', async () => {
  const { height } = await new User({ STIPULA_NODE: devnet.urls[0] }).json('faucet', 'dave', '1', 'EUR');
  assert.is((await untilAgreed(devnet.nodes, { minHeight: height })).height, height);
});

test.run();
