import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startDevnet } from '../support/nodes.js';
import { cleanUp, scratchFolder, spawnStipula } from '../support/processes.js';
import { runShellBlocks, shellBlocksOf } from '../support/shell-blocks.js';
import { until } from '../support/wait.js';

test.after(cleanUp);

test('the demo plays a rental through four nodes, and the commands that it suggests work when pasted', async () => {
  const words = ['devnet', '--demo', '--dir', scratchFolder(), '--port', '0'];
  const { child, output, ended } = spawnStipula(words, { cwd: process.cwd(), env: { npm_command: 'start' } });
  await until('the demo is over', () => /npx stipula list.*\n/.test(output.stdout) || child.exitCode !== null, 120_000);
  const shown = output.stdout;
  assert.match(
    shown,
    /alice \(Owner\) +1000\.00 EUR +1012\.00 EUR\n +bob \(Renter\) +1000\.00 EUR +988\.00 EUR/,
    shown + output.stderr,
  );
  const through = [...shown.matchAll(/\(through (\S+),/g)].map(([, url]) => url);
  assert.equal([through.length, new Set(through.slice(0, 4)).size], [5, 4]);
  const hashes = [...shown.matchAll(/^ +http\S+ +([0-9a-f]{64})$/gm)].map(([, hash]) => hash);
  assert.equal([hashes.length, new Set(hashes).size], [4, 1]);

  const suggested = [...shown.matchAll(/^ +(npx stipula .*)$/gm)].map(([, commands]) => ({ commands }));
  const printed = await runShellBlocks(suggested, { cwd: process.cwd() });
  assert.match(printed[0], 'Rental is in the state @Ended');
  assert.match(printed.at(-1), /@Agreed +Owner \(carol\), Renter \(dave\)/);
  child.kill('SIGINT');
  await ended;
});

test("the tutorial's commands run, and print what it shows", async () => {
  const devnet = await startDevnet({ nodes: 1 });
  const printed = await runShellBlocks(shellBlocksOf('docs/tutorial.md'), { env: { STIPULA_NODE: devnet.urls[0] } });
  assert.match(printed.at(-1), 'The record is genuine: ');
});

test.run();
