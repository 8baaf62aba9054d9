import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { newFile, newFolder, User } from '../support/command.js';
import { keyNamed } from '../support/local-chain.js';
import { startDevnet } from '../support/nodes.js';
import { cleanUp } from '../support/processes.js';

let user: User;
let dirs: string[];
const ada = keyNamed('ada').address;
test.after(cleanUp);

async function propose(...changes: string[]) {
  const file = join(newFolder(), 'change.json');
  await user.json('validators', 'propose', ...changes, '--out', file);
  return file;
}

const sign = (file: string, dir: string) => user.json('validators', 'sign', file, '--dir', dir, '--yes');

test('copies that were signed apart are joined, and a member is added and removed', async () => {
  const devnet = await startDevnet({ nodes: 2 });
  [user, dirs] = [new User({ STIPULA_NODE: devnet.urls[0] }), devnet.nodes.map(({ dir }) => dir)];
  for (const flag of ['--add-issuer', '--remove-member']) {
    const file = await propose(flag, ada);
    copyFileSync(file, `${file}.copy`);
    assert.equal((await sign(file, dirs[0])).not_signed, ['node-1']);
    await sign(`${file}.copy`, dirs[1]);
    assert.match((await user.fails(1, 'NO_QUORUM', 'validators', 'submit', file)).error.message, 'Not yet: "node-1"');
    assert.is((await user.json('validators', 'submit', file, `${file}.copy`)).status, 'applied');
  }
});

test('a change that cannot succeed is refused before anyone signs it', async () => {
  const refused = (status, code, ...changes) =>
    user.fails(status, code, 'validators', 'propose', ...changes, '--out', join(newFolder(), 'change.json'));
  await refused(1, 'INVALID_GOVERNANCE', '--remove-member', ada);
  await refused(1, 'INVALID_GOVERNANCE', '--remove', 'node-0', '--remove', 'node-1');
  await refused(1, 'NOT_A_VALIDATOR', '--remove', 'node-2');
  await refused(2, 'USAGE', '--upgrade', '3');
  await refused(2, 'USAGE');
});

test('the signer reads the change first, and a no or a silence signs nothing', async () => {
  const file = await propose('--remove', 'node-1');
  for (const typed of ['no\n', '']) {
    const { status, stderr } = await user.run(['validators', 'sign', file, '--dir', dirs[0]], { typed });
    assert.is(status, 1);
    assert.match(stderr, 'Remove the validator node-1');
  }
  assert.equal(JSON.parse(readFileSync(file, 'utf8')).signatures, []);
});

test("a request that was altered, is another chain's, or is not a copy is refused", async () => {
  const [file, other] = [await propose('--add-member', ada), await propose('--add-member', ada)];
  await sign(file, dirs[0]);
  const altered = newFile('a.json', readFileSync(file, 'utf8').replace('"may_issue": false', '"may_issue": true'));
  const foreign = newFile('f.json', readFileSync(other, 'utf8').replace(/"chain_id": "/, '$&0'));
  await user.fails(1, 'BAD_SIGNATURE', 'validators', 'sign', altered, '--dir', dirs[1], '--yes');
  await user.fails(1, 'WRONG_CHAIN', 'validators', 'sign', foreign, '--dir', dirs[1], '--yes');
  await user.fails(1, 'REQUESTS_DIFFER', 'validators', 'submit', file, other);
});

test('a change that would stop the chain is sent only by force', async () => {
  const absent = await user.json('node', 'init', '--dir', newFolder(), '--name', 'Absent');
  const file = await propose('--add', absent.file);
  for (const dir of dirs) await sign(file, dir);
  assert.match((await user.fails(1, 'WOULD_STALL', 'validators', 'submit', file)).error.message, '"Absent"');
  await user.json('validators', 'submit', file, '--force');
  assert.match(await user.text('status', '--all'), /Absent +validator +not heard from/);
});

test.run();
