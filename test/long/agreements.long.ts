// What check says of the examples, and of the agreements whose figures test/cases/agreements.test.ts holds.
import { readdirSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checked } from '../checker/support/checked.js';
import { openCorpus } from '../support/corpus.js';
import { EXAMPLES, wholeSource } from '../support/examples.js';

const cases = openCorpus('the verdicts on the public agreements', 'STIPULA_CASES');

for (const { name, source } of EXAMPLES) {
  test(`the example ${name} has no warning`, () => {
    const { diagnostics, text } = checked(source);
    assert.equal(diagnostics, [], text);
  });
}

for (const name of readdirSync('test/cases/agreements')) {
  test(`${name}, written plainly, has no warning`, () => {
    const { diagnostics, text } = checked(wholeSource(`test/cases/agreements/${name}`));
    assert.equal(diagnostics, [], text);
  });

  if (!cases) continue;
  test(`${name}, as it was written for release 1, is decided`, () => {
    const { diagnostics, text } = checked(wholeSource(cases(`agreements/${name}`)));
    assert.not(diagnostics.map(({ code }) => code).includes('NOT_DECIDED'), text);
  });
}

for (const name of cases ? ['lease_undecided', 'straightline_undecided'] : []) {
  test(`${name} is decided, with no warning`, () => {
    const { diagnostics, text } = checked(wholeSource(cases(`language/${name}.stipula`)));
    assert.equal(diagnostics, [], text);
  });
}

test.run();
