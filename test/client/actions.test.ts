import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  compile,
  createClient,
  FailedError,
  generateSecretKey,
  keySigner,
  missingSigners,
  readRequestFile,
  RefusedError,
  requestId,
  signRequest,
} from '../../src/client/index.js';
import { addressOf } from '../../src/protocol/keys/address.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { DAY_MS, MINUTE_MS } from '../../src/protocol/values/duration.js';
import { validatorKeys } from '../support/local-chain.js';
import { rejectsCode } from '../support/refusals.js';
import { alice, bob, carol, exampleSource, failureOf, onNode } from '../support/served-node.js';

const euros = async (client, { address }) => (await client.account(address)).balances.EUR;
const pay = (client, instance, money, more = {}) =>
  client.call({ instance, function: 'pay', payments: { money }, signer: bob, ...more });

test(
  'a rental runs from deployment to its end, with the right balances',
  onNode(async ({ client, offeredRental }) => {
    assert.is(await euros(client, bob), '1000.00');
    const instance = await offeredRental();
    const paid = await client.call({
      instance: instance.slice(0, 8),
      function: 'pay',
      arguments: { money: '12' },
      signer: bob,
    });
    assert.is(paid.state, 'InUse');
    assert.is((await client.call({ instance, function: 'end', signer: bob })).state, 'Ended');
    assert.equal([await euros(client, alice), await euros(client, bob)], ['1012.00', '988.00']);
  }),
);

test(
  'a warp returns once the deadlines that it made due have fired',
  onNode(async ({ client, paidRental }) => {
    const instance = await paidRental();
    assert.equal((await client.warp({ by: '1h' })).firings, []);
    const { firings } = await client.warp({ by: '1M' });
    assert.equal(
      firings.map(({ instance_id, status, state }) => [instance_id, status, state]),
      [[instance, 'applied', 'Expired']],
    );
    assert.is(await euros(client, alice), '1012.00');
    await rejectsCode(client.warp({ by: '-1h' }), 'INVALID_OPTION');
  }),
);

test(
  'a request that fails in a block is told from one that is refused',
  onNode(async ({ client, offeredRental }) => {
    const instance = await offeredRental();
    const failed = await failureOf(pay(client, instance, '11'));
    assert.instance(failed, FailedError);
    assert.equal([failed.code, failed.receipt.status], ['GUARD_FAILED', 'failed']);
    assert.equal(await client.requestStatus(failed.receipt.request_id), failed.receipt);

    const { height } = client;
    for (const [attempt, code] of [
      [pay(client, instance, '1000.01'), 'INSUFFICIENT_FUNDS'],
      [pay(client, instance, '12.001'), 'INVALID_AMOUNT'],
      [pay(client, 'f'.repeat(64), '12'), 'UNKNOWN_INSTANCE'],
      [pay(client, '../status', '12'), 'INVALID_OPTION'],
      [client.call({ instance, function: 'pay', payments: { cash: '12' }, signer: bob }), 'UNKNOWN_ARGUMENT'],
      [client.deploy({ source: 'stipula {', signer: bob }), 'COMPILE_FAILED'],
      [client.account('stp1nobody'), 'INVALID_ADDRESS'],
    ].map(([promise, code]) => [failureOf(promise), code])) {
      const error = await attempt;
      assert.equal([error.code, error instanceof RefusedError], [code, true]);
    }
    assert.is((await client.status()).height, height);
    assert.is(await euros(client, bob), '1000.00');
  }),
);

test(
  'a paying call in the wrong state is told so',
  onNode(async ({ client, paidRental }) => {
    await rejectsCode(
      client.call({ instance: await paidRental(), function: 'pay', arguments: { money: '12' }, signer: bob }),
      'WRONG_STATE',
    );
  }),
);

test(
  'payments at once from one seal all go through, and none of them fails on the way',
  onNode(async ({ client, payment }) => {
    const instances = [await payment('1'), await payment('2'), await payment('3')];
    const { height } = client;
    await Promise.all(instances.map((instance, index) => pay(client, instance, String(index + 1))));
    assert.is(await euros(client, bob), '994.00');
    const { items } = await client.blocks();
    assert.equal(
      items.filter((block) => block.height > height).map((block) => block.entry_count),
      [1, 1, 1],
    );
  }),
);

test(
  'two clients that pick the same seal both get through, each paying once',
  onNode(async ({ client, url, payment }) => {
    const instances = [await payment('5'), await payment('5')];
    const signed = [];
    let bothHavePicked;
    const gate = new Promise((resolve) => (bothHavePicked = resolve));
    const signer = {
      publicKey: bob.publicKey,
      async sign(id, request) {
        if (signed.push(id) === 2) bothHavePicked();
        await gate;
        return bob.sign(id, request);
      },
    };
    await Promise.all(instances.map((instance) => pay(createClient({ nodes: url }), instance, '5', { signer })));
    assert.is(await euros(client, bob), '990.00');
    const outcomes = await Promise.all(
      signed.map(async (id) => (await client.requestStatus(id)).error?.code ?? 'applied'),
    );
    assert.equal(
      outcomes.sort((a, b) => a.localeCompare(b)),
      ['applied', 'applied', 'SEAL_UNAVAILABLE'],
    );
  }),
);

test(
  'seals that the caller names are used as they are, and a spent one is not replaced',
  onNode(async ({ client, payment }) => {
    const [first, second] = [await payment('5'), await payment('5')];
    const { id } = (await client.account(bob.address)).seals.find(({ asset }) => asset === 'EUR');
    await pay(client, first, '5', { seals: [id.slice(0, 10)] });
    await rejectsCode(pay(client, second, '5', { seals: [id] }), 'SEAL_UNAVAILABLE');
    await rejectsCode(pay(client, second, { amount: '5', seals: [id] }), 'SEAL_UNAVAILABLE');
    await rejectsCode(pay(client, second, '5', { seals: [id.slice(0, 10)] }), 'UNKNOWN_SEAL');
    assert.is(await euros(client, bob), '995.00');
  }),
);

test(
  'a payment that takes too many seals merges them first, and a large account is proved whole',
  onNode(async ({ client, url, post, gift, payment }) => {
    for (const count of [400, 300])
      await post(
        '/v1/requests?wait=20',
        Array.from({ length: count }, () => gift(bob)),
      );
    const proven = await client.account(bob.address);
    assert.equal([proven.balances.EUR, proven.seal_count], ['1700.00', 702]);
    assert.equal(await createClient({ nodes: url, verify: false }).account(bob.address), proven);

    await pay(client, await payment('1300'), '1300');
    assert.equal([await euros(client, bob), await euros(client, carol)], ['400.00', '2300.00']);
    await client.merge({ symbol: 'EUR', signer: bob });
    const { seals } = await client.account(bob.address);
    assert.equal(
      seals.map(({ asset, amount }) => `${amount} ${asset}`),
      ['400.00 EUR', '1000.00 USD'],
    );
    await rejectsCode(client.merge({ symbol: 'EUR', signer: bob }), 'NOTHING_TO_MERGE');
  }),
);

test(
  'two payments of one call come out of one seal',
  onNode(async ({ client }) => {
    const source = `stipula Two { agreement (A, B) {} => @Open  @Open A: pay()[x, y] { x -o B  y -o B } => @Open }`;
    const { contract_id: contract } = await client.deploy({ source, signer: alice });
    const parties = { A: bob.address, B: carol.address };
    const { instance_id: instance } = await client.agree({
      contract,
      parties,
      assets: { '*': 'EUR' },
      signers: [bob, carol],
    });
    const call = (more = {}) =>
      client.call({ instance, function: 'pay', payments: { x: '3', y: '40' }, signer: bob, ...more });
    await call();
    const { seals } = await client.account(bob.address);
    await call({ seals: [seals[0].id] });
    assert.equal([await euros(client, bob), await euros(client, carol)], ['914.00', '1086.00']);
    await rejectsCode(call({ payments: { x: '900', y: '15' } }), 'INSUFFICIENT_FUNDS', '915.00 EUR');
  }),
);

test(
  'an agreement travels as a file, and is submitted once all have signed',
  onNode(async ({ client, node, rentalTerms }) => {
    const draft = await client.prepareAgreement(await rentalTerms());
    assert.equal(draft.attachments.asset_kinds, [{ symbol: 'EUR', decimals: 2 }]);
    assert.is(Math.round((draft.message.expires - node.timeMs()) / DAY_MS), 7);
    const half = await readRequestFile(JSON.stringify(await signRequest(draft, alice)));
    assert.equal(missingSigners(half), [bob.address]);
    await rejectsCode(client.submit(half), 'MISSING_SIGNATURE', 'Renter');
    await rejectsCode(signRequest(half, carol), 'UNEXPECTED_SIGNATURE');

    const whole = await signRequest(await signRequest(half, bob), bob);
    const cheaper = structuredClone(whole);
    cheaper.message.agreement.arguments.price = '1';
    await rejectsCode(client.submit(cheaper), 'BAD_SIGNATURE');
    const id = await client.send(whole);
    assert.is(id, requestId(whole.message));
    assert.equal(await client.wait(id), await client.submit(whole));
    // The issuers are proved at the latest block, which is a later one now.
    const { attachments, ...envelope } = await client.attach({ message: whole.message, signatures: whole.signatures });
    const { asset_proofs } = whole.attachments;
    assert.equal({ ...envelope, attachments: { ...attachments, asset_proofs } }, whole);
    assert.equal(attachments.asset_proofs.assets[0].proof.values, asset_proofs.assets[0].proof.values);
  }),
);

test(
  'a prepared call names the step, and a direct one expires in minutes',
  onNode(async ({ client, store, offeredRental }) => {
    const instance = await offeredRental();
    const held = await client.prepareCall({
      instance,
      function: 'pay',
      payments: { money: '12' },
      caller: bob.address,
    });
    const dry = await client.simulate(held);
    assert.equal([dry.receipt.state, (await client.instance(instance)).state], ['InUse', 'Offered']);
    const { request_id, time } = await client.call({ instance, function: 'withdraw', signer: alice });
    assert.is(Math.round((store.archive.envelope(request_id).message.expires - time) / MINUTE_MS), 5);
    await rejectsCode(client.submit(await signRequest(held, bob)), 'STALE_STEP');
  }),
);

test(
  'agree refuses bytecode that is not what its source says, unless it is told to go on',
  onNode(async ({ client, rentalTerms }) => {
    const honest = exampleSource('rental');
    const { artifact } = await compile(honest.replaceAll('rent -o Owner', 'rent -o Renter'));
    const code = { ...codeAlone(artifact), source: honest };
    const request = await client.prepare({ action: { deploy: { deployer: alice.address, code } } });
    const { contract_id } = await client.submit(await signRequest(request, alice));
    const terms = { ...(await rentalTerms()), contract: contract_id };
    const signers = [alice, bob];
    await rejectsCode(client.agree({ ...terms, signers }), 'CONTRACT_UNVERIFIED', 'not what its source compiles to');
    await rejectsCode(client.prepareAgreement(terms), 'CONTRACT_UNVERIFIED');
    assert.is((await client.agree({ ...terms, signers, allowUnverified: true })).state, 'Agreed');
  }),
);

test(
  'a seal is traced through contracts, change and merges to where it was issued',
  onNode(async ({ client, payment }) => {
    const gift = await client.faucet({ account: bob.address, amount: '1', symbol: 'EUR' });
    await client.merge({ symbol: 'EUR', signer: bob });
    await pay(client, await payment('1'), '1');
    const { effects } = await pay(client, await payment('7'), '7');
    const { seals, untraced } = await client.traceSeal(effects.find(({ type }) => type === 'payment').seal);
    assert.equal(
      seals.map(({ origin, amount }) => `${origin} ${amount}`),
      ['payment 7.00', 'change 1000.00', 'merge 1001.00', 'genesis 1000.00', 'faucet 1.00'],
    );
    assert.equal([seals.at(-1).request_id, untraced], [gift.request_id, []]);
    await rejectsCode(client.traceSeal('0'.repeat(64)), 'UNKNOWN_SEAL');
  }),
);

test(
  'off a development chain, own keys issue and mint, validators govern, and well-known keys are refused',
  onNode(
    async ({ client }) => {
      const signer = await keySigner(await generateSecretKey());
      const address = addressOf(signer.publicKey);
      const gold = { symbol: 'GOLD', supply: '10', decimals: 3, mintable: true };
      await rejectsCode(client.issue({ ...gold, signer: alice }), 'DEVELOPMENT_ONLY');
      await rejectsCode(client.issue({ ...gold, signer }), 'NOT_A_MEMBER');
      const validator = { publicKey: validatorKeys[0].publicKey, sign: async (id) => validatorKeys[0].sign(id) };
      await client.govern({ changes: { add_members: [{ address, may_issue: true }] }, signers: [validator] });
      await client.issue({ ...gold, signer });
      await client.mint({ symbol: 'GOLD', amount: '2.5', signer });
      assert.equal((await client.account(address)).balances, { GOLD: '12.500' });
      assert.is((await client.asset('GOLD')).supply, '12.500');
    },
    { genesis: { development: false, assets: [], access: { requests: 'members', issue: 'members' } } },
  ),
);

test.run();
