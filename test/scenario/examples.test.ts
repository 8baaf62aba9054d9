import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertScenarios, compiled, found } from '../language/support/sources.js';
import { EXAMPLES } from '../support/examples.js';

for (const { name, path, source } of EXAMPLES) {
  test(`${name} compiles without a warning, and its scenarios pass and run every clause`, () => {
    assert.equal(found(source), []);
    const report = assertScenarios(compiled(source), readFileSync(path.replace('.stipula', '.scenario'), 'utf8'));
    assert.equal(report.clauses.not_run, []);
    assert.equal(
      report.scenarios.flatMap(({ notes }) => notes),
      [],
    );
  });
}

test.run();
