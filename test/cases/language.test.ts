// Small contracts on which release 1 fell short. They are read in place. The two that take check longest are in
// test/long/agreements.long.ts.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checked, NOW_MS } from '../checker/support/checked.js';
import { assertPlays, assertScenarios, compiled } from '../language/support/sources.js';
import { User } from '../support/command.js';
import { openCorpus } from '../support/corpus.js';
import { alice, onNode } from '../support/served-node.js';

const WARNINGS = {
  caret: { JOINED_NUMBERS: 'pow(' },
  cent: { CUT_PAYMENT: 'round(' },
  installment_naive: { UNPAYABLE_AMOUNT: 'round(' },
  per_year_call: { LOCKED_ASSET: 'held', DIVISION_BY_MONTHS: 'year_fraction(' },
  stale: { STALE_DEADLINE: 'name' },
};
const CLEAN = ['comma_states', 'event_in_agreement'];
const cases = openCorpus('the cases of the language', 'STIPULA_CASES');

if (cases) {
  const read = (name, kind = 'stipula') => readFileSync(cases(`language/${name}.${kind}`), 'utf8');

  for (const [name, warnings] of Object.entries(WARNINGS)) {
    test(`${name} gets ${Object.keys(warnings).join(' and ')}, with the mend`, () => {
      const { diagnostics, text } = checked(read(name));
      for (const [wanted, mend] of Object.entries(warnings))
        assert.match(diagnostics.find(({ code }) => code === wanted)?.suggestion ?? '', mend, text);
    });
  }

  for (const name of CLEAN) {
    test(`${name} compiles and is decided, with no warning`, () => {
      const { diagnostics, text } = checked(read(name));
      assert.equal(diagnostics, [], text);
    });
  }

  test('1 March in Rome plus a month is 1 April', () => {
    assertScenarios(compiled(read('zone')), read('zone', 'scenario'));
    const steps = 'zone Europe/Rome\nagree on start = 2027-03-01\nA calls begin\nexpect due is 2027-04-01T00:00+02:00';
    assertPlays(read('zone'), steps);
  });

  test('with a name on the deadline, a tenant who pays on time stays', () => {
    assertScenarios(compiled(read('stale').replace('due >>', 'eviction: due >>')), read('stale', 'scenario'));
  });

  test('the report does not depend on when it is made', () => {
    const reportAt = (ms) => JSON.stringify(checked(read('wallclock'), ms));
    assert.is(reportAt(NOW_MS - 1_234_567), reportAt(NOW_MS + 987_654_321));
  });

  test(
    'show says why an amount cannot be paid',
    onNode(async ({ client, url }) => {
      const user = new User({ STIPULA_NODE: url });
      const { contract_id } = await client.deploy({ source: read('installment_naive'), signer: alice });
      const terms = ['--party', 'Buyer=alice', '--party', 'Seller=bob', '--asset', 'EUR', 'balance=100', 'least=1'];
      const { instance_id } = await user.json('agree', contract_id, ...terms);
      await user.json('call', instance_id, 'pay', 'm=2.50', '--as', 'alice');
      assert.match(await user.text('show', instance_id), /598\.9625.*nobody can pay/s);
    }),
  );
}

test.run();
