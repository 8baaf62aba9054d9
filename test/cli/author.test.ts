import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { newFile, newFolder, User } from '../support/command.js';
import { example } from '../support/parties.js';

const author = new User();
const RENTAL = example('rental');
const source = readFileSync(RENTAL, 'utf8');

test('source, its artifact, and either as Windows saves it give one contract id', async () => {
  const out = join(newFolder(), 'rental.json');
  const artifact = await author.json('compile', RENTAL, '--out', out);
  assert.equal(JSON.parse(readFileSync(out, 'utf8')), artifact);
  const asWindows = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  for (const file of [
    out,
    newFile('a.stipula', asWindows(source)),
    newFile('a.txt', asWindows(readFileSync(out, 'utf8'))),
  ]) {
    assert.is((await author.json('compile', file)).contract_id, artifact.contract_id);
  }
});

test('--asm prints bytecode that reads back as a .sb file', async () => {
  const bytecode = await author.text('compile', RENTAL, '--asm');
  const { interface: described, source: none } = await author.json('compile', newFile('rental.sb', bytecode));
  assert.equal([described.parties, none], [['Owner', 'Renter'], null]);
});

test('a contract that does not compile gives all of its diagnostics, with their lines', async () => {
  const file = newFile(
    'broken.stipula',
    source.replace('money -o rent', 'money -o rnet').replace('== price', '== prise'),
  );
  const { diagnostics } = await author.fails(1, 'COMPILE_FAILED', 'compile', file);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const lineOf = (text) => source.split('\n').findIndex((line) => line.includes(text)) + 1;
  assert.equal(
    errors.map(({ line }) => line),
    [lineOf('== price'), lineOf('money -o rent')],
  );
  assert.match(
    (await author.run(['deploy', file, '--as', 'alice'])).stderr,
    /broken\.stipula:\d+:\d+: error.*\^\^\^\^\^.*price/s,
  );
});

test('--time-unit is recorded, and a wrong one is wrong usage', async () => {
  assert.is((await author.json('compile', RENTAL, '--time-unit', 'days')).time_unit, 'days');
  await author.fails(2, 'USAGE', 'compile', RENTAL, '--time-unit', 'fortnights');
});

test('--out never writes over the source', async () => {
  const file = newFile('rental.stipula', source);
  await author.fails(2, 'USAGE', 'compile', file, '--out', file);
  await author.fails(2, 'USAGE', 'deploy', file, '--as', 'alice', '--out', file);
  assert.is(readFileSync(file, 'utf8'), source);
});

test('--out replaces an empty file or an earlier one of its kind, and no other', async () => {
  const { file: key } = await author.json('keys', 'create', 'ada', '--no-passphrase');
  const precious = [key, newFile('other.stipula', source), newFile('mine.sb', 'fn agreement A,B Start\n')];
  const before = precious.map((path) => readFileSync(path, 'utf8'));
  const writers = [['compile'], ['compile', '--asm'], ['check', '--graph'], ['check', '--graph', '--format', 'svg']];
  for (const words of writers) {
    for (const path of precious) await author.fails(1, 'FILE_EXISTS', ...words, RENTAL, '--out', path);
    const out = newFile('out', '');
    await author.json(...words, example('swap'), '--out', out);
    await author.json(...words, RENTAL, '--out', out);
    assert.match(readFileSync(out, 'utf8'), 'InUse');
  }
  assert.equal(
    precious.map((path) => readFileSync(path, 'utf8')),
    before,
  );
});

test('test runs the scenarios beside a contract, and fails with the line of a wrong one', async () => {
  const file = newFile('rental.stipula', source);
  await author.fails(1, 'NO_SCENARIOS', 'test', file);
  const scenario = file.replace(/stipula$/, 'scenario');
  writeFileSync(scenario, 'scenario Wrong\nagree on price = 1, period = 1h\nexpect state @Ended\n');
  const { status, stdout } = await author.run(['test', file]);
  assert.is(status, 1);
  assert.match(stdout, /FAIL Wrong\n.*rental\.scenario:3/);
  assert.is((await author.fails(1, 'SCENARIOS_FAILED', 'test', file)).ok, false);
});

test("the scenario in test's help passes", async () => {
  const [text] = (await author.text('test', '--help')).match(/ {2}scenario .*?EUR\n/s);
  assert.ok((await author.json('test', newFile('HELP.SCENARIO', text), '--contract', RENTAL)).ok);
});

test.run();
