import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startDevnet } from 'stipula-network/devnet';
import { cleanUp, scratchFolder, stipula } from '../support/processes.js';

async function onDevnetOfRelease1(options, use) {
  const dir = join(scratchFolder(), 'devnet');
  cpSync('test/compatibility/release-1/devnet', dir, { recursive: true });
  const devnet = await startDevnet({ dir, ...options });
  try {
    // A home remembers the heights that it has seen, and these chains share their id.
    const env = { STIPULA_HOME: scratchFolder() };
    await use((...words) => stipula([...words, '--node', devnet.url], { env }), dir);
  } finally {
    await devnet.stop();
  }
}

test.after(cleanUp);

test("a devnet's folder is upgraded with all that it holds", () =>
  onDevnetOfRelease1({ upgrade: true }, async (ask) => {
    assert.is((await ask('status')).protocol_version, 2);
    assert.is((await ask('balance', 'alice')).balances.USD, '1001.25');
  }));

test('an upgrade needs no height, though blocks are made while it is being signed', () =>
  onDevnetOfRelease1({}, async (ask, dir) => {
    const file = join(dir, 'upgrade.json');
    await ask('validators', 'propose', '--upgrade', '2', '--out', file);
    for (let block = 0; block < 3; block++) await ask('warp', '1s');
    await stipula(['validators', 'sign', file, '--dir', join(dir, 'node-0'), '--yes']);
    assert.is((await ask('validators')).protocol_version, 1);
    await ask('validators', 'submit', file);
    await ask('warp', '1s');
    assert.is((await ask('status')).protocol_version, 2);
  }));

test.run();
