import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile as compileInSdk } from '../../src/client/index.js';
import { compile } from '../../src/language/compile.js';
import { verifyContract } from '../../src/language/verify.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { newFolder, User } from '../support/command.js';
import { assertScenarios, compiled, found, inFunction } from './support/sources.js';

const importing = (paths, body = 'fee(10) -> x') =>
  `${paths.map((path) => `import "${path}"`).join(' ')} ${inFunction(body)}`;
const reading = (files) => ({
  readImport: (path) => (path in files ? { file: path, text: files[path] } : { fault: 'It is not there.' }),
});
const FILES = {
  fees: 'import "cents"\n// Five per cent.\nformula fee(sum) =\n  cents(sum * 0.0525)',
  cents: 'import "fees" formula cents(x) = round(x, 2)',
};

function folderWith(files) {
  const folder = newFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

test('the deployed source is whole: it verifies, and compiles to itself, with no other file', () => {
  const artifact = compiled(importing(['fees', 'cents', 'fees']), reading(FILES));
  assert.is(verifyContract(codeAlone(artifact)).verdict, 'matches');
  assert.equal(compiled(artifact.source, reading({})), artifact);
  assert.match(artifact.source, '// Five per cent.');
  assert.is(artifact.interface.functions[0].line, 4);
  assertScenarios(artifact, 'scenario\nagree\nA calls f\nexpect x is 0.53');
});

test('a changed formula is another contract, and no longer verifies as the first', () => {
  const artifact = compiled(importing(['fees']), reading(FILES));
  const source = artifact.source.replace('0.0525', '0.5');
  assert.is(verifyContract({ ...codeAlone(artifact), source }).verdict, 'differs');
});

test('of a contract, only the formulas are imported', () => {
  const other = 'stipula Other { fields secret formula fee(a) = a / 2 agreement (C) {} => @S }';
  const artifact = compiled(importing(['other']), reading({ other }));
  assert.not.match(artifact.source, 'secret');
  assertScenarios(artifact, 'scenario\nagree\nA calls f\nexpect x is 5');
});

test('a mistake in an imported file is reported at the import, with its file and line', () => {
  for (const [cents, code, words] of [
    ['\nformula cents(x) = x +', 'SYNTAX', 'In cents, line 2: Expected a value'],
    ['\n\nformula cents(x) = rond(x)', 'UNKNOWN_FUNCTION', 'In cents, line 3: No function or formula is named rond'],
    ['import "gone"', 'IMPORT_FAILED', 'In cents, line 1: "gone" cannot be imported. It is not there.'],
    ['formula cents(x) = fee(x)', 'RECURSIVE_FORMULA', 'uses itself, by way of'],
    ['formula cents(x) = x formula fee(x) = x', 'DUPLICATE_NAME', 'fee is already a formula'],
  ]) {
    const [first, ...rest] = compile(importing(['fees']), reading({ ...FILES, cents })).diagnostics;
    assert.equal([first.code, first.line, first.column, rest], [code, 1, 8, []]);
    assert.match(first.message, words);
  }
});

test('where no file can be read, an import is the one error', async () => {
  assert.equal(found(importing(['fees'])), ['IMPORT_FAILED 1']);
  assert.match((await compileInSdk(importing(['fees']))).diagnostics[0].suggestion, 'Copy its formulas');
});

test('imports without end are refused', () => {
  const readImport = (path) => ({ file: path, text: `import "${path}a"` });
  assert.equal(found(importing(['a']), { readImport }), ['LIMIT_EXCEEDED 1']);
});

test('a file is found beside its importer or in node_modules above, by the SDK and by each command', async () => {
  const source = importing(['fees.stipula']);
  const folder = folderWith({
    'app/lease.stipula': source,
    'app/lease.scenario': 'scenario\nagree\nA calls f\nexpect x is 0.53',
    'app/fees.stipula': 'import "money/cents"\nformula fee(sum) = cents(sum * 0.0525)',
    'store/money/cents.stipula': 'import "./places.stipula"\nformula cents(x) = round(x, places())',
    'store/money/places.stipula': Buffer.from('\uFEFFformula places() = 2\r\n', 'utf16le'),
    'node_modules/.keep': '',
  });
  symlinkSync(join(folder, 'store/money'), join(folder, 'node_modules/money'));
  const [file, user] = [join(folder, 'app/lease.stipula'), new User()];
  const { artifact } = await compileInSdk(source, { file });
  assert.not.match(artifact.source, folder);
  assert.is((await user.json('compile', file)).contract_id, artifact.contract_id);
  assert.is((await user.json('test', file)).ok, true);
  const { diagnostics } = await user.json('check', file, '--portable');
  assert.equal(
    diagnostics.filter(({ code }) => code === 'NOT_PORTABLE').map(({ line }) => line),
    [1, 5],
  );
});

test('what is no file beside the contract is refused with the cause', async () => {
  const folder = folderWith({ 'lib/a.stipula': '', 'node_modules/b.stipula': '' });
  for (const [path, words] of [
    ['lib', 'no such file beside this one or in node_modules'],
    ['./b.stipula', 'no such file beside this one.'],
    [join(folder, 'lib/a.stipula'), 'Give its path from the folder of this file'],
  ]) {
    const { diagnostics } = await compileInSdk(importing([path]), { file: join(folder, 'lease.stipula') });
    assert.equal([diagnostics.length, diagnostics[0].code], [1, 'IMPORT_FAILED']);
    assert.match(diagnostics[0].message, words);
  }
});

test.run();
