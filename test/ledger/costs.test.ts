import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkContract } from '../../src/checker/check.js';
import { CONTRACT_CAPS as CAPS } from '../../src/svm/caps.js';
import { alice, localChain, START_MS } from '../support/local-chain.js';
import { failedWith } from '../support/refusals.js';
import { COSTLY, prepared } from './costly-requests.js';
import { measureBlock } from './measure-block.js';

/** As docs/limits.md states it. */
const MOST_BYTES = 8_000_000;
const MOST_STEPS = 2_500_000;

for (const [name, setUp] of Object.entries(COSTLY)) {
  test(`${name} stays within the stated size, and pays for what it writes`, async () => {
    const { local, requests } = await prepared(setUp);
    const { bytes, steps, entries } = measureBlock(local, requests);
    assert.ok(entries.length > 0 && bytes < MOST_BYTES, `${bytes} bytes`);
    if (requests.length === 0) assert.is(entries[0].status, 'applied');
    else assert.ok(steps < MOST_STEPS && steps > bytes / 12, `${steps} steps for ${bytes} bytes`);
  });
}

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const AGREEMENT = 'fn agreement A S\nstart:\nHALT';
const withGlobals = (type) => (count) =>
  `fn agreement A S\nglobal:\n${times(count, (i) => `GINST ${type} g${i}`)}\nstart:\nHALT`;
const OF_SIZE = {
  bytecodeLength: (count) => AGREEMENT.padEnd(count),
  bytecodeLines: (count) => AGREEMENT + '\r'.repeat(count - 3),
  clauses: (count) => `${AGREEMENT}\n${times(count, (i) => `fn S A f${i} S\nstart:\nHALT`)}`,
  overloads: (count) => `${AGREEMENT}\n${times(count, () => 'fn S A f S\nstart:\nHALT')}`,
  fields: withGlobals('int'),
  textFields: withGlobals('str'),
  assets: withGlobals('asset'),
  parameters: (count) =>
    `fn agreement A S ${Array(count).fill('int').join()}\nargs:\n${times(count, (i) => `PUSH int :p${i}\nAINST int p${i}\nASTORE p${i}`)}\nstart:\nHALT`,
  effects(count) {
    const branch = times(count, () => 'PUSH int 1\nSEND A');
    return `fn agreement A S\nstart:\nPUSH bool true\nJMPIF other\n${branch}\nJMP last\nother:\n${branch}\nlast:\nHALT`;
  },
};

const deployment = (local, bytecode) =>
  local.request(
    { deploy: { deployer: alice.address, code: { bytecode, source: null, time_unit: 's', interface: null } } },
    [alice],
  );

test('a contract at each cap is deployed, and one over it is refused with the cause', async () => {
  const local = await localChain();
  for (const [cap, most] of Object.entries(CAPS)) {
    const [at, over] = await local.commit([most, most + 1].map((count) => deployment(local, OF_SIZE[cap](count))));
    assert.is(at.status, 'applied', `${cap}: ${at.error?.message}`);
    failedWith(over, 'CONTRACT_TOO_LARGE', `where ${most} is the most`);
  }
});

test('a deployment that does not verify pays for its loading, each time', async () => {
  const local = await localChain();
  const bytecode = `fn agreement A S\nstart:\n${'OR\n'.repeat(5_000)}`;
  for (const count of [1, 2]) {
    const { steps } = measureBlock(local, [deployment(local, bytecode)]);
    assert.ok(steps > bytecode.length, `${steps} steps at attempt ${count}`);
  }
});

test('check warns of a contract that is too large to deploy', () => {
  const source = `stipula T { agreement (A, B) {} => @S  @S A: f() { ${'1 -> B '.repeat(CAPS.effects + 1)} } => @T }`;
  const { diagnostics } = checkContract(source, { nowMs: START_MS }).report;
  assert.match(diagnostics.find(({ code }) => code === 'TOO_LARGE_TO_DEPLOY').message, '301 effects in one clause');
});

test.run();
