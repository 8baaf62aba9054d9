// Agreements after other projects' templates, written plainly. Their scenarios are read in place. The figures in those
// come from the tests of the Accord Project's cicero-template-library (Apache-2.0) and of ACTUS (CC BY-SA 4.0); those
// of bond and note are model-labelled.
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runScenarios } from '../../src/scenario/run.js';
import { checked } from '../checker/support/checked.js';
import { assertScenarios, compiled } from '../language/support/sources.js';
import { openCorpus } from '../support/corpus.js';
import { wholeSource } from '../support/examples.js';

const cases = openCorpus('the figures of the public agreements', 'STIPULA_CASES');

if (cases) {
  for (const name of readdirSync(cases('agreements')).filter((file) => file.endsWith('.stipula'))) {
    test(`${name}, written plainly, gives the same figures`, () => {
      const scenarios = readFileSync(cases(`agreements/${name.replace('.stipula', '.scenario')}`), 'utf8');
      assertScenarios(compiled(wholeSource(`test/cases/agreements/${name}`)), scenarios);
    });
  }

  // 500 at 3.8 percent for 355 days is 18.4794..., so the scenario's 18.48 is right. A payment is rounded down.
  test('the note that does not round pays a cent short, and check warns of it', () => {
    const { artifact, diagnostics } = checked(wholeSource(cases('agreements/note.stipula')));
    const { scenarios } = runScenarios(artifact, readFileSync(cases('agreements/note.scenario'), 'utf8'));
    assert.is(scenarios[0].failure?.message, 'Lender has 1018.47 EUR.');
    assert.ok(diagnostics.some(({ code }) => code === 'CUT_PAYMENT'));
  });
}

test.run();
