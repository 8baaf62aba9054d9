// Promise 1 of docs/protocol.md, on four real validators.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applied, startRentalNet } from '../processes/load.js';
import { alice, bob, carol, codeFrom } from '../support/local-chain.js';
import { cleanUp } from '../support/processes.js';

const FLOOD = 4_500;
const RECEIPT_MS = 5_000;

const COSTLY = codeFrom(`stipula Costly {
  agreement (Flooder) {} => @Open
  @Open Flooder: work(n)[] { ${'if n / 3 / 7 / 11 < 0 { }\n'.repeat(600)} } => @Open
}`);

test.after(cleanUp);

test(`behind ${FLOOD} costly calls from one key, another party's call has its receipt within 5 s`, async () => {
  const { nodes, sign, agreement } = await startRentalNet();
  const { contract_id } = await applied(nodes[0], sign({ deploy: { deployer: carol.address, code: COSTLY } }, [carol]));
  const costly = await applied(
    nodes[0],
    sign({ agreement: { contract_id, parties: { Flooder: carol.address } } }, [carol]),
  );
  const call = ({ instance_id }, key, name: string, args) =>
    sign({ call: { contract_instance_id: instance_id, function: name, caller: key.address, arguments: args } }, [key]);
  const rentals = [];
  for (const node of nodes) rentals.push(await applied(node, agreement('1h', [alice, bob])));

  const batches = Array.from({ length: FLOOD / 500 }, () =>
    Array.from({ length: 500 }, () => call(costly, carol, 'work', { n: '1000000' })),
  );
  const answers = (await Promise.all(batches.map((batch) => nodes[0].http('/v1/requests', batch)))).flat();
  assert.equal(
    answers.filter(({ error }) => error),
    [],
  );

  const tookMs = [];
  for (const [index, node] of nodes.entries()) {
    const startMs = performance.now();
    await applied(node, call(rentals[index], alice, 'offer', { description: 'a bike' }), 60);
    tookMs.push(Math.round(performance.now() - startMs));
  }
  const { pending } = await nodes[0].status();
  console.log(`Receipts took ${tookMs.join(', ')} ms, and ${pending} of the flood were still pending.`);
  assert.ok(Math.max(...tookMs) < RECEIPT_MS, tookMs.join());
  assert.ok(pending > 0, 'the flood was over too soon to tell');
});

test.run();
