import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { codeAlone, contractId } from '../../src/protocol/requests/contract.js';
import { signMessage } from '../../src/protocol/requests/request.js';
import { compiled, contractWith } from '../language/support/sources.js';
import { newFile, newFolder, User } from '../support/command.js';
import { alice, bob } from '../support/local-chain.js';

const user = new User();
const FAULTY = contractWith(`@S A: pay()[m] { m -o h } => @Paid
@Paid B: take()[] { h -o B } => @Done
@Paid B: lose()[] {} => @Lost
@Paid B: never()[] (2 < 1) {} => @Done`);
const faulty = newFile('faulty.stipula', FAULTY);
const clean = newFile('clean.stipula', contractWith('@S A: pay()[m] { m -o B } => @Paid'));

test('findings are warnings, and give status 1 only with --strict', async () => {
  const { diagnostics, unreachable, locked } = await user.json('check', faulty);
  assert.equal(
    diagnostics.map(({ severity, code, line, column }) => [severity, code, line, column]),
    [
      ['warning', 'STALLED_ASSET', 4, 1],
      ['warning', 'LOCKED_ASSET', 6, 1],
      ['warning', 'UNREACHABLE_CLAUSE', 7, 1],
    ],
  );
  assert.equal([unreachable.map(({ line }) => line), locked.map(({ asset }) => asset)], [[7], ['h']]);
  assert.equal((await user.fails(1, 'STRICT_CHECK_FAILED', 'check', faulty, '--strict')).locked, locked);
  assert.match(await user.text('check', clean, '--strict'), 'found no unreachable clause');
});

test('a person gets each warning at its place, the stories and a count', async () => {
  const text = await user.text('check', faulty);
  for (const part of [
    /faulty.stipula:6:1: warning LOCKED_ASSET/,
    'How h gets locked (replayed on the ledger)',
    '3. B calls lose.',
    '3 warnings',
  ]) {
    assert.match(text, part);
  }
});

test('errors give status 1 with every diagnostic, in the same shape', async () => {
  const broken = newFile('broken.stipula', contractWith('@S A: f()[] { hh -o B\nx -> Nobody } => @T'));
  const { diagnostics, unreachable, locked } = await user.fails(1, 'COMPILE_FAILED', 'check', broken);
  assert.equal([diagnostics.map(({ line }) => line), unreachable, locked], [[4, 5], [], []]);
});

test('an artifact is checked by its source, and bytecode alone is not decided', async () => {
  const artifact = compiled(FAULTY);
  assert.is((await user.json('check', newFile('faulty.json', JSON.stringify(artifact)))).locked.length, 1);
  const { diagnostics, graph } = await user.json('check', newFile('faulty.sb', artifact.bytecode), '--graph');
  assert.equal(
    diagnostics.map(({ code }) => code),
    ['NOT_DECIDED'],
  );
  assert.match(graph.mermaid, 'Paid --> Lost');
});

test('the stories become a scenario file that stipula test replays, and never replace one', async () => {
  const file = join(newFolder(), 'found.scenario');
  await user.text('check', clean, '--stories', file);
  assert.not.ok(existsSync(file));
  await user.text('check', faulty, '--stories', file);
  const { files } = await user.json('test', file, '--contract', faulty);
  assert.equal(
    files[0].scenarios.map(({ title, passed }) => [title, passed]),
    [
      ['h is locked in @Lost', true],
      ['B can hold A up in @Paid', true],
    ],
  );
  await user.fails(1, 'FILE_EXISTS', 'check', faulty, '--stories', file);
});

test('the graph goes alone to standard output, or to a file in the format that its name says', async () => {
  const { stdout, stderr } = await user.run(['check', faulty, '--graph']);
  assert.match(stdout, /^stateDiagram-v2\n[^]*class Lost locked\n$/);
  assert.match(stderr, 'LOCKED_ASSET');
  const file = join(newFolder(), 'states.svg');
  await user.text('check', faulty, '--graph', '--out', file);
  assert.match(readFileSync(file, 'utf8'), /^<svg [^]*h locked/);
  assert.is(await user.text('check', faulty, '--graph', '--format', 'svg'), readFileSync(file, 'utf8'));
  await user.fails(2, 'USAGE', 'check', faulty, '--out', file);
  await user.fails(2, 'USAGE', 'check', faulty, '--graph', '--out', faulty);
});

test('sign shows the findings, and with --strict signs nothing', async () => {
  const contract = codeAlone(compiled(FAULTY));
  const agreement = {
    contract_id: contractId(contract),
    parties: { A: alice.address, B: bob.address },
    assets: { '*': 'EUR' },
  };
  const message = { chain_id: 'c'.repeat(64), nonce: 'n', expires: Date.UTC(2100, 0, 1), agreement };
  const file = newFile('draft.json', JSON.stringify({ ...signMessage(message, [alice]), attachments: { contract } }));
  const sign = async (...more) => {
    const { status, stderr } = await user.run(['sign', file, '--as', 'bob', ...more], { typed: 'yes\n' });
    assert.match(stderr, 'h can be locked');
    return [status, JSON.parse(readFileSync(file, 'utf8')).signatures.length];
  };
  assert.equal(await sign('--strict'), [1, 1]);
  assert.equal(await sign(), [0, 2]);
});

test.run();
