// That the benchmark runs and checks its results. How fast is not asserted here.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cleanUp, runJson, stipula } from '../support/processes.js';

test.after(cleanUp);

test('a small benchmark applies its rentals and gives its figures as JSON', async () => {
  const { single } = await stipula(['bench', 'single', '--size', '1'], { env: { PATH: '' } });
  assert.equal([single.requests, single.anvil], [512, null]);
  assert.ok(single.requests_per_second > 0 && single.median_ms <= single.p99_ms);
});

test('an unknown part is wrong usage, and the parts are named', async () => {
  const { status, json } = await runJson(['bench', 'speed']);
  assert.is(status, 2);
  assert.match(json.error.message, 'throughput, single');
});

test.run();
