import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { simulate } from './scenario.js';

test('the same seed gives the same run, message for message, and another seed gives another', async () => {
  const traces = [[], [], []];
  for (const [index, seed] of [7, 8, 7].entries()) await simulate(seed, (line) => traces[index].push(line));
  assert.ok(traces[0].length > 100);
  assert.equal(traces[0], traces[2]);
  assert.not.equal(traces[0], traces[1]);
});

const SYMPTOMS = {
  'a lowered quorum': /the history forked|three of six validators committed/,
  'an ignored lock': /broke its lock|the history forked/,
  'a skipped sync before voting': /a crash would make it forget/,
};

for (const [bug, symptom] of Object.entries(SYMPTOMS)) {
  test(`${bug}, once planted, is caught within the seeds of every test run, and the seed is printed`, () => {
    const imports = ['--import', './test/simulation/plant.js', '--import', 'tsx'];
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [...imports, 'test/simulation/run.ts', '--seeds', '300', '--first-failure'],
      { env: { ...process.env, PLANT: bug }, encoding: 'utf8' },
    );
    assert.is(status, 1, stdout + stderr);
    assert.match(stdout, /^Seed \d+ failed at \d+ ms/, stderr);
    assert.match(stdout, symptom);
  });
}

test.run();
