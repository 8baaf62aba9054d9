import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sourceFiles } from './compatibility/error-tables.js';

const PURE = [
  'protocol',
  'svm',
  'language',
  'shapes',
  'ledger',
  'calendar',
  'scenario',
  'checker',
  'diagram',
  'consensus',
];
const ROWS = [...PURE, 'client', 'web', 'system', 'storage', 'network', 'node', 'api', 'host', 'cli'];
/** The stages within a folder, in the order in which they may import each other. */
const STAGES = { language: ['read', 'check', 'emit'], svm: ['values', 'load', 'run', 'explain'] };

const sources = sourceFiles.map((path) => {
  const text = readFileSync(path, 'utf8');
  const names = [...text.matchAll(/\b(?:from |import |import\()'([^']+)'/g)].map((match) => match[1]);
  const imports = names
    .filter((name) => name.startsWith('.'))
    .map((name) => posix.join(path, '..', name).replace(/\.js$/, ''))
    .map((stem) => (existsSync(`${stem}.ts`) ? `${stem}.ts` : `${stem}.tsx`));
  return { path, text, names, imports };
});

const folderOf = (path: string) => path.split('/')[1];
const within = (folders: string[]) => sources.filter(({ path }) => folders.some((it) => path.startsWith(`src/${it}/`)));
const pathsOf = (files) => files.map(({ path }) => path);
const breaches = (files, isAllowed: (from: string, to: string) => boolean) =>
  files.flatMap(({ path, imports }) =>
    imports.filter((to) => !isAllowed(path, to)).map((to) => `${path} imports ${to}`),
  );

test('every folder of src has a row', () => {
  const folders = readdirSync('src', { withFileTypes: true }).filter((entry) => entry.isDirectory());
  assert.equal(folders.map(({ name }) => name).sort(), ROWS.toSorted());
});

test('a folder imports only from rows above it', () => {
  const isAbove = (from, to) => to.startsWith('src/') && ROWS.indexOf(folderOf(to)) <= ROWS.indexOf(folderOf(from));
  assert.equal(breaches(within(ROWS), isAbove), []);
});

test('a stage of the compiler or the machine imports no later stage', () => {
  const stageOf = (path: string) => STAGES[folderOf(path)].indexOf(path.split('/')[2]);
  const isEarlier = (from, to) => folderOf(from) !== folderOf(to) || stageOf(from) < 0 || stageOf(to) <= stageOf(from);
  assert.equal(breaches(within(Object.keys(STAGES)), isEarlier), []);
});

test("of the devnet, only its commands import the command's code", () => {
  const library = sources.filter(({ path }) => /^devnet\/(?!command\/|bench\/(command|run)\.ts)/.test(path));
  assert.equal(
    breaches(library, (_, to) => !/^(src\/cli|devnet\/command)\//.test(to)),
    [],
  );
});

test('no file imports itself by way of others, be it only for a type', () => {
  const importsOf = new Map(sources.map(({ path, imports }) => [path, imports]));
  const cleared = new Set<string>();
  const visit = (path: string, trail: string[]) => {
    assert.not(trail.includes(path), [...trail.slice(trail.indexOf(path)), path].join(' imports '));
    if (!cleared.has(path)) for (const next of importsOf.get(path)) visit(next, [...trail, path]);
    cleared.add(path);
  };
  for (const { path } of sources) visit(path, []);
  assert.is(cleared.size, sources.length);
});

test('the pure layers import nothing from Node', () => {
  assert.equal(pathsOf(within(PURE).filter(({ names }) => names.some((name) => name.startsWith('node:')))), []);
});

test('execution reads no clock, randomness, locale or Unicode table', () => {
  const varying =
    /Date\.now|Date\.parse|new Date\(\)|Math\.random|Intl\.|localeCompare|toLocale|parseFloat|\\p\{|\.normalize\(/;
  assert.equal(pathsOf(within(['svm', 'ledger', 'consensus']).filter(({ text }) => varying.test(text))), []);
});

test.run();
