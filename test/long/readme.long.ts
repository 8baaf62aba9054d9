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
  const [started, joined, performed] = await runShellBlocks(shellBlocksOf('README.md'), { cwd });
  assert.match(started, 'http://127.0.0.1:7403');
  assert.match(joined, 'follower');
  assert.match(performed, '@Expired');
  assert.match(performed, '1012.00');
});

test.run();
