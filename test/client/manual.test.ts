import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { onNode } from '../support/served-node.js';

test(
  "the manual's first example prints what it says, and its process ends by itself",
  onNode(async ({ url }) => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync('docs/sdk.md', 'utf8'));
    const script = example.replaceAll(/http:[^']+/g, url);
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
      timeout: 60_000,
    });
    assert.is(stdout, `${/console\.log.*\/\/ (.*)/.exec(example)[1]}\n`);
  }),
);

test.run();
