// The README's commands use the default ports, which a developer's own devnet may hold. So they are not in `npm test`.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cleanUp, scratchFolder } from '../support/processes.js';
import { runShellBlocks, shellBlocksOf } from '../support/shell-blocks.js';

test.after(cleanUp);

test("the README's commands start a devnet, join a node and perform a rental", async () => {
  const cwd = scratchFolder();
  cpSync('devnet/contracts', join(cwd, 'devnet/contracts'), { recursive: true });
  const printed = await runShellBlocks(shellBlocksOf('README.md'), { cwd });
  // What runs in the background may print during any later block.
  assert.match(printed.join(''), 'http://127.0.0.1:7403');
  assert.match(printed.join(''), 'Running as a follower');
  const performed = printed.at(-1);
  assert.match(performed, '@Expired');
  assert.match(performed, '1012.00');
});

test.run();
