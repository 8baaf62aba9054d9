import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertScenarios, compiled, found } from '../language/support/sources.js';

const FOLDER = 'devnet/contracts';
const read = (name) => readFileSync(`${FOLDER}/${name}`, 'utf8');

for (const name of readdirSync(FOLDER).filter((file) => file.endsWith('.stipula'))) {
  test(`${name} compiles without a warning, and its scenarios pass and run every clause`, () => {
    assert.equal(found(read(name)), []);
    const report = assertScenarios(compiled(read(name)), read(name.replace('.stipula', '.scenario')));
    assert.equal(report.clauses.not_run, []);
    assert.equal(
      report.scenarios.flatMap(({ notes }) => notes),
      [],
    );
  });
}

test.run();
