// node --import tsx test/simulation/run.ts [--seeds 1000] [--from 1] [--trace] [--first-failure]
import { parseArgs } from 'node:util';
import { simulate } from './scenario.js';

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '1000' },
    from: { type: 'string', default: '1' },
    trace: { type: 'boolean' },
    'first-failure': { type: 'boolean' },
  },
});
const [from, count] = [Number(values.from), Number(values.seeds)];
if (!Number.isSafeInteger(from) || !Number.isSafeInteger(count) || count < 1) {
  console.error('--seeds and --from take whole numbers, and --seeds at least 1.');
  process.exit(2);
}

const totals = { passed: 0, failed: 0, blocks: 0, requests: 0 };
for (let seed = from; seed < from + count; seed++) {
  try {
    const { audit } = (await simulate(seed, values.trace ? console.log : undefined)).world;
    totals.passed++;
    totals.blocks += audit.blocks.length;
    totals.requests += audit.receipts.size;
  } catch (error) {
    totals.failed++;
    console.log(error.message);
    if (values['first-failure']) break;
  }
  if ((seed - from + 1) % 250 === 0) console.log(`${seed - from + 1} of ${count} seeds, ${totals.failed} failed`);
}
console.log(
  `${totals.passed} seeds passed, ${totals.failed} failed (${totals.blocks} blocks, ${totals.requests} requests)`,
);
process.exitCode = totals.failed === 0 ? 0 : 1;
