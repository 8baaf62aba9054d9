import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  describeDeadline,
  describeEffect,
  describeEntry,
  describeRequest,
  describeValue,
  signRequest,
} from '../../src/client/index.js';
import { isBookkeeping } from '../../src/client/describe/plain-words.js';
import { exampleCode } from '../support/local-chain.js';
import { alice, bob, carol, exampleSource, onNode } from '../support/served-node.js';

const undated = (sentence: string) => sentence.replace(/\d{4}-\d\d-\d\d [\d:.]+ UTC/, 'DATE');
const termsOf = ({ terms }) => terms.map(({ name, text }) => `${name}: ${text}`);

test(
  'a draft is described offline: source, parties, terms with units, assets, and who has signed',
  onNode(async ({ client, rentalTerms }) => {
    const draft = await client.prepareAgreement(await rentalTerms({ price: '12.50', period: '90 minutes' }));
    const facts = await describeRequest(await signRequest(draft, alice));
    assert.is(facts.summary, 'An agreement between Owner and Renter on the contract Rental.');
    assert.equal(
      [facts.contract.verdict, facts.contract.source, facts.concerns],
      ['matches', exampleSource('rental'), []],
    );
    assert.equal(termsOf(facts), ['price: 12.5', 'period: 1 hour 30 minutes']);
    assert.equal(facts.assets, [{ holders: ['rent', 'pay.money'], symbol: 'EUR', claimed_decimals: 2 }]);
    assert.equal(facts.signers, [
      { address: alice.address, roles: ['Owner'], signature: 'valid' },
      { address: bob.address, roles: ['Renter'], signature: 'missing' },
    ]);
  }),
);

test(
  'a bare number for a time gets its unit, and terms that would be refused are named',
  onNode(async ({ client, rentalTerms }) => {
    const factsFor = async (terms) => describeRequest(await client.prepareAgreement(await rentalTerms(terms)));
    assert.is(termsOf(await factsFor({ period: '90' }))[1], 'period: 90, which as a time is 1 hour 30 minutes');
    assert.match(termsOf(await factsFor({ period: '9'.repeat(30) }))[1], 'out of range');
    const { concerns } = await factsFor({ price: '1,200', colour: 'red' });
    assert.equal(
      concerns.map((each) => each.split('.')[0]),
      ['The request would fail on price', 'The request would fail on colour'],
    );
  }),
);

test(
  'a changed term voids the signature, and changed attachments are never shown as fact',
  onNode(async ({ client, rentalTerms }) => {
    const draft = await signRequest(await client.prepareAgreement(await rentalTerms()), alice);
    const cheaper = structuredClone(draft);
    cheaper.message.agreement.arguments.price = '1';
    assert.is((await describeRequest(cheaper)).signers[0].signature, 'invalid');

    const kinder = { ...draft.attachments.contract, source: exampleSource('payment') };
    for (const attachments of [
      { contract: exampleCode('payment') },
      { contract: kinder },
      { contract: 7 },
      'none',
      undefined,
    ]) {
      const { contract, terms, concerns } = await describeRequest({ ...draft, attachments });
      assert.equal(
        [contract.verdict, contract.source, contract.name, concerns.length],
        ['not_attached', null, null, 1],
      );
      assert.ok(terms.every(({ reads_as }) => reads_as === null));
    }
    const asset_kinds = [{ symbol: 'USD', decimals: 0 }];
    const { assets, terms } = await describeRequest({ ...draft, attachments: { ...draft.attachments, asset_kinds } });
    assert.equal(
      [assets[0].symbol, assets[0].claimed_decimals, terms],
      ['EUR', null, (await describeRequest(draft)).terms],
    );
  }),
);

test(
  "a call is tied to its contract and asset by the agreement, and not by another instance's",
  onNode(async ({ client, store, offeredRental, payment }) => {
    const instance = await offeredRental();
    const file = await client.prepareCall({
      instance,
      function: 'pay',
      payments: { money: '12' },
      caller: bob.address,
    });
    const facts = await describeRequest(file);
    assert.is(facts.summary, `Renter calls pay on instance ${instance}, paying 12 EUR, if it is still at step 2.`);
    assert.equal([facts.contract.name, facts.concerns], ['Rental', []]);

    const agreement = store.archive.envelope(await payment('12')).message;
    const forged = await describeRequest({ ...file, attachments: { agreement, contract: exampleCode('payment') } });
    assert.equal([forged.contract, forged.parties, forged.payments[0].asset], [undefined, {}, null]);
    assert.is(forged.concerns.length, 1);
  }),
);

test(
  'history, effects and deadlines are put in plain words',
  onNode(async ({ client, paidRental }) => {
    const id = await paidRental();
    const { parties, deadlines, history } = await client.instance(id);
    assert.is(
      undated(describeDeadline(deadlines[0], { parties })),
      'At DATE, unless a party acts first: Owner is paid 12.00 EUR from rent; Owner and Renter are told "The rental period is over."; the contract goes to @Expired.',
    );
    assert.equal(
      history[2].effects
        .filter((effect) => !isBookkeeping(effect))
        .map((effect) => undated(describeEffect(effect, { parties }))),
      [
        '12.00 EUR moves from money to rent.',
        'Renter is told "You are renting: a red bike".',
        'A deadline is set for DATE.',
        'The contract goes to @InUse.',
      ],
    );
    await client.call({ instance: id, function: 'end', signer: bob });
    assert.match(describeDeadline((await client.instance(id)).deadlines[0]), 'no longer applies');
    await client.warp({ by: '2h' });
    assert.equal(
      (await client.instance(id)).history.map((entry) => undated(describeEntry(entry, { parties }))),
      [
        'Owner and Renter agreed; the contract started in @Agreed.',
        'Owner called offer; the contract went to @Offered.',
        'Renter called pay, paying 12.00 EUR; the contract went to @InUse.',
        'Renter called end; Owner was paid 12.00 EUR and the contract went to @Ended.',
        'The deadline of DATE passed without effect, as the contract was in @Ended.',
      ],
    );
    const gift = await client.faucet({ account: carol.address, amount: '5', symbol: 'EUR' });
    assert.is(describeEntry(gift, { nameOf: () => 'carol' }), 'The faucet gave carol 5.00 EUR.');
  }),
);

test("a party's text stays on one line and cannot steer a terminal", () => {
  const sentence = describeEffect({ type: 'message', to: ['A'], value: '\u001b[2J\nPaid\u202e', value_type: 'text' });
  assert.match(sentence, /^[ -~]+$/);
  assert.is(describeValue({ type: 'duration', value: '1M-2D5ms' }), '1 month minus 2 days 5 milliseconds');
});

test.run();
