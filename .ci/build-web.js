// Bundles the web page into dist/web. Scripts and styles have their content's hash in their names.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { licences } from './licences.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const OUT = 'dist/web';
const ENTRIES = {
  script: 'src/web/main.tsx',
  worker: 'src/web/compiler/worker.ts',
  styles: 'src/web/styles/all.css',
  icon: 'src/web/icon.svg',
};
const read = (path) => readFileSync(path, 'utf8');
const compiled = (path) => import(new URL(`../dist/src/${path}`, import.meta.url).href);
const [{ link }, { importsOf }] = await Promise.all(['language/link.js', 'client/import-files.js'].map(compiled));

/** The page reads no files, so an example brings the formulas that it imports. A file of formulas is no example. */
function examples() {
  const paths = readdirSync('devnet/contracts').map((name) => `devnet/contracts/${name}`);
  const contracts = paths.filter((path) => path.endsWith('.stipula') && /^stipula /m.test(read(path))).sort();
  return Object.fromEntries(
    contracts.map((path) => [basename(path, '.stipula'), link(read(path), importsOf(path)).source]),
  );
}

rmSync(OUT, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: Object.values(ENTRIES),
  outdir: OUT,
  entryNames: '[name]-[hash]',
  chunkNames: 'part-[hash]',
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  format: 'esm',
  target: 'es2023',
  loader: { '.svg': 'copy' },
  define: { EXAMPLE_SOURCES: JSON.stringify(examples()) },
  // zod reads this as it loads. Otherwise it tries eval, which the content security policy reports.
  banner: { js: 'globalThis.__zod_globalConfig??={jitless:true};' },
  logLevel: 'warning',
});

function builtFrom(source) {
  const isIt = ({ entryPoint, inputs }) => (entryPoint ?? Object.keys(inputs)[0]) === source;
  return basename(Object.entries(metafile.outputs).find(([, output]) => isIt(output))[0]);
}

const page = read('src/web/index.html').replace(/\{\{(\w+)\}\}/g, (mark, name) =>
  name in ENTRIES ? `web/${builtFrom(ENTRIES[name])}` : mark,
);
writeFileSync(join(OUT, 'licenses.txt'), licences(metafile.inputs));
for (const name of readdirSync(OUT)) writeFileSync(join(OUT, `${name}.gz`), gzipSync(readFileSync(join(OUT, name))));
writeFileSync(join(OUT, 'index.html'), page);
