import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const SYMPTOMS = {
  'a lowered quorum': /the history forked|three of six validators committed/,
  'an ignored lock': /broke its lock|the history forked/,
  'a skipped sync before voting': /a crash would make it forget/,
};

for (const [bug, symptom] of Object.entries(SYMPTOMS)) {
  test(`${bug}, once planted, is caught within the seeds of the long tests, and the seed is printed`, () => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ['test/simulation/run-compiled.js', '--seeds', '300', '--first-failure'],
      { env: { ...process.env, PLANT: bug }, encoding: 'utf8' },
    );
    assert.is(status, 1, stdout + stderr);
    assert.match(stdout, /^Seed \d+ failed at \d+ ms/, stderr);
    assert.match(stdout, symptom);
  });
}

test.run();
