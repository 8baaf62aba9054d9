import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findFreePorts } from '../../src/host/ports.js';
import { generateSecretKey, keySigner } from '../../src/client/index.js';
import { cleanUp } from '../support/processes.js';
import { foundNetwork, replaceFirstValidator, type Founded } from '../processes/founding.js';

let network: Founded;
test.after(cleanUp);

test('four operators found a network from separate folders, sharing only descriptions', async () => {
  const first = await findFreePorts('127.0.0.1', 5);
  const machines = [0, 1, 2, 3, 4].map((at) => ({ host: '127.0.0.1', port: first + at, p2pPort: first + 100 + at }));
  network = await foundNetwork(machines);
  await network.pay();
  await network.assertAllPaid(network.nodes.slice(0, 4));
  for (const { node, description } of network.operators) {
    const { secret_key } = JSON.parse(readFileSync(join(node.dir, 'node.key'), 'utf8'));
    assert.not.match(readFileSync(description, 'utf8'), secret_key);
  }
});

test('that chain has no faucet or warp, and takes no request from a stranger', async () => {
  const { client } = network;
  const signer = await keySigner(await generateSecretKey());
  const codeOf = (attempt: Promise<unknown>) => attempt.catch((error) => error.code);
  assert.is(await codeOf(client.warp({ by: '1h' })), 'DEVELOPMENT_ONLY');
  assert.is(await codeOf(client.issue({ symbol: 'X', supply: '1', decimals: 0, signer })), 'NOT_A_MEMBER');
});

test('a fifth validator is added and the first removed while calls flow, with no restart', () => {
  return replaceFirstValidator(network);
});

test("the newcomer's vote counts: with the first and another gone, the chain goes on", async () => {
  const { nodes, pay, assertAllPaid } = network;
  await Promise.all([nodes[0].stop(), nodes[3].kill()]);
  await pay();
  await assertAllPaid([nodes[1], nodes[2], nodes[4]]);
});

test.run();
