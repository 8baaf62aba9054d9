import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const SYMPTOMS = {
  'a lowered quorum': /the history forked|three of six validators committed/,
  'an ignored lock': /broke its lock|the history forked/,
  'a skipped sync before voting': /a crash would make it forget/,
  'requests in the order of arrival': /waited behind a flood/,
  'blocks asked of the highest claim alone': /waited \d+ ms for its quorum|took an honest one's turn/,
  'a height left open': /committed with a time long past/,
  'deadlines dropped for want of room': /lost to crowding/,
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

test('several jobs run each seed once, and count what one job does', () => {
  const totals = (jobs: string) =>
    spawnSync(process.execPath, ['test/simulation/run-compiled.js', '--seeds', '3', '--jobs', jobs], {
      encoding: 'utf8',
    }).stdout;
  const alone = totals('1');
  assert.match(alone, /^3 seeds passed, 0 failed \(\d+ blocks/);
  assert.is(totals('2'), alone);
});

test.run();
