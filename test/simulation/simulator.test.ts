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

test.run();
