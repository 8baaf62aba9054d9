import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { forgetPrograms } from '../../src/ledger/programs.js';
import { COSTLY, COSTLY_DEPLOYMENTS, prepared } from '../ledger/costly-requests.js';
import { measureBlock } from '../ledger/measure-block.js';

const REQUEST_MS = 100;
const DEPLOYMENT_MS = 1_000;
/** The median counts, since other processes are not the request's cost. */
const RUNS = 5;

function measureCold(local, requests) {
  forgetPrograms();
  return measureBlock(local, requests);
}

// Nor is the runtime's first compiling of the loader and the machine.
test.before(async () => {
  const { local, requests } = await prepared(COSTLY['call: months']);
  for (let run = 0; run < RUNS; run++) measureCold(local, requests);
});

for (const [cases, mostMs] of [
  [COSTLY, REQUEST_MS],
  [COSTLY_DEPLOYMENTS, DEPLOYMENT_MS],
] as const) {
  for (const [name, setUp] of Object.entries(cases)) {
    test(`${name} takes under ${mostMs} ms, with no program loaded`, async () => {
      const { local, requests } = await prepared(setUp);
      const runs = Array.from({ length: RUNS }, () => measureCold(local, requests));
      const { ms, bytes } = runs.sort((a, b) => a.ms - b.ms)[RUNS >> 1];
      console.log(`${name}: ${Math.round(ms)} ms, ${bytes} bytes`);
      assert.ok(ms < mostMs, `${ms} ms`);
    });
  }
}

test.run();
