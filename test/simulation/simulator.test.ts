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
