// Each node has a network namespace and an address of its own. The test runs itself again inside a new namespace, where
// it is the switch between them, so it touches none of this machine's interfaces and leaves nothing behind.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient } from '../../src/client/index.js';
import { foundNetwork, replaceFirstValidator, type Founded } from '../processes/founding.js';
import { insideNamespace, ip, makeMachine, releaseMachines } from '../support/namespaces.js';
import { cleanUp } from '../support/processes.js';
import { until } from '../support/wait.js';

function defineTests() {
  let network: Founded;

  test.after(async () => {
    await cleanUp();
    releaseMachines();
  });

  test('four operators found a network, each at an address of its own', async () => {
    for (const name of ['switch', 'island']) ip(`link add name ${name} up type bridge`);
    ip('address add 10.77.0.1/24 dev switch');
    network = await foundNetwork(await Promise.all([0, 1, 2, 3, 4].map(makeMachine)));
    await network.pay();
  });

  test('a fifth validator is added and the first removed while calls flow', () => replaceFirstValidator(network));

  test('split two against two, nothing commits; healed, what was pending commits on all', async () => {
    const { nodes, client, payer, chainId, pay, assertAllPaid } = network;
    const { height } = await nodes[1].status();
    // The other side is not told: its packets just stop arriving.
    for (const index of [3, 4]) ip(`link set cable${index} master island`);
    const hasty = createClient({ nodes: nodes[1].url, chainId, timeoutMs: 3_000 });
    const pending = await hasty
      .issue({ symbol: 'DEED', supply: '1', decimals: 0, signer: payer })
      .catch((error) => error);
    assert.is(pending.name, 'OutcomeUnknownError');
    await until('the far side is given up', async () => (await nodes[1].status()).peers === 2);
    assert.is((await nodes[1].status()).height, height);

    for (const index of [3, 4]) ip(`link set cable${index} master switch`);
    assert.is((await client.wait(pending.requestId)).status, 'applied');
    await pay();
    await assertAllPaid(nodes);
  });

  test.run();
}

insideNamespace(defineTests);
