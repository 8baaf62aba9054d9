import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const PURE = ['protocol', 'svm', 'language', 'ledger', 'analysis', 'consensus'];
const ROWS = [...PURE.map((name) => [name]), ['storage'], ['network'], ['node'], ['api', 'client'], ['cli', 'web']];
const rowOf = (folder) => ROWS.findIndex((row) => row.includes(folder));

function sources(folder) {
  const root = join('src', folder);
  if (!existsSync(root)) return [];
  return readdirSync(root, { recursive: true })
    .map((name) => join(root, String(name)))
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
}

const importsOf = (text) => [...text.matchAll(/\b(?:from |import |import\()'([^']+)'/g)].map((match) => match[1]);

test('every folder of src has a row', () => {
  const folders = readdirSync('src', { withFileTypes: true }).filter((entry) => entry.isDirectory());
  assert.equal(
    folders.map(({ name }) => name).filter((name) => rowOf(name) < 0),
    [],
  );
});

test('a folder imports only from rows above it', () => {
  const breaches = [];
  for (const folder of ROWS.flat()) {
    for (const { path, text } of sources(folder)) {
      for (const name of importsOf(text).filter((name) => name.startsWith('.'))) {
        const target = relative('src', join(dirname(path), name)).split(sep)[0];
        const allowed = target === folder || (rowOf(target) >= 0 && rowOf(target) < rowOf(folder));
        if (!allowed) breaches.push(`${path} imports ${name}`);
      }
    }
  }
  assert.equal(breaches, []);
});

test('the pure layers import nothing from Node', () => {
  const impure = PURE.flatMap(sources).filter(({ text }) => importsOf(text).some((name) => name.startsWith('node:')));
  assert.equal(
    impure.map(({ path }) => path),
    [],
  );
});

test('execution reads no clock, randomness, locale or Unicode table', () => {
  const varying =
    /Date\.now|Date\.parse|new Date\(\)|Math\.random|Intl\.|localeCompare|toLocale|parseFloat|\\p\{|\.normalize\(/;
  const offenders = ['svm', 'ledger', 'consensus'].flatMap(sources).filter(({ text }) => varying.test(text));
  assert.equal(
    offenders.map(({ path }) => path),
    [],
  );
});

test.run();
