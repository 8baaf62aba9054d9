// The oldest Node that the package declares, and each even release since. They come from the npm registry.
import { cpSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startDevnet, untilAgreed } from '../support/nodes.js';
import { cleanUp, scratchFolder, stipula } from '../support/processes.js';
import { fetchNode, OLDEST_NODE } from '../support/registry.js';
import { skip } from '../support/skip.js';

const VERSIONS = [OLDEST_NODE, '22.24.0', '24.24.0', '26.15.1'];
const FROZEN = 'test/compatibility/release-1';

if (process.platform !== 'linux') skip('other versions of Node', 'they are fetched for Linux only');
else {
  test('validators that each run another version of Node commit together, and replay the frozen chain alike', async () => {
    const { nodes } = await startDevnet({ nodes: VERSIONS.length });
    const facts = JSON.parse(readFileSync(`${FROZEN}/facts.json`, 'utf8'));
    for (const [index, version] of VERSIONS.entries()) {
      const execPath = fetchNode(version);
      const node = nodes[index];
      await node.stop();
      await node.start([], { execPath });
      const ask = (...words) => stipula([...words, '--node', node.url], { execPath, cwd: process.cwd() });
      const { contract_id } = await ask('deploy', 'devnet/contracts/payment.stipula', '--as', 'alice');
      assert.is((await ask('show', contract_id)).verdict, 'matches', version);
      await ask('faucet', 'bob', '1', 'EUR');
      assert.is((await ask('balance', 'bob')).balances.EUR, `${1001 + index}.00`, version);

      const dir = scratchFolder();
      cpSync(`${FROZEN}/node`, dir, { recursive: true });
      assert.is((await stipula(['node', 'verify', '--dir', dir], { execPath })).state_hash, facts.state_hash, version);
    }
    await untilAgreed(nodes, { minHeight: 2 * VERSIONS.length });
  });
}

test.after(cleanUp);
test.run();
