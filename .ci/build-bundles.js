// Bundles what runs only in Node, over tsc's output: the `stipula` command, and each of the package's `exports` but the
// SDK. So consumers install none of libp2p's and fastify's thousand small modules, and a node need not find them as it
// starts. The SDK is left as tsc wrote it, for the consumer's own bundler.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import { licences } from './licences.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const { './client': sdk, './package.json': _, ...forNode } = manifest.exports;
const INSTALLED = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
const LIBRARY = 'dist/library';

const BUNDLE = {
  bundle: true,
  splitting: true,
  metafile: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // These load compiled code from their own folders.
  external: ['level', 'sodium-native'],
  // The libraries that are CommonJS require Node's own modules.
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  // The command and an entry that runs a node each hold libp2p. Lines stay short, since Node prints the one that threw.
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: 'warning',
};

const pathBetween = (from, to) => relative(from, to).replaceAll(sep, posix.sep);

/** The files that `entries` import, at any depth. Throws for a package that consumers would not have. */
function reachedFrom(entries, importsOf) {
  const reached = new Set(entries.map((entry) => resolve(entry)));
  for (const file of reached) {
    for (const name of importsOf(file)) {
      if (name.startsWith('.')) reached.add(resolve(file, '..', name));
      else if (!isBuiltin(name) && !INSTALLED.some((known) => `${name}/`.startsWith(`${known}/`))) {
        throw new Error(`${relative('.', file)} is not bundled and imports ${name}, which is not in "dependencies".`);
      }
    }
  }
  return reached;
}

async function sdkModules() {
  const { metafile } = await build({
    ...BUNDLE,
    entryPoints: [sdk.default],
    packages: 'external',
    outdir: LIBRARY,
    write: false,
  });
  return reachedFrom([sdk.default], (file) =>
    metafile.inputs[pathBetween('.', file)].imports.map(({ original, path }) => original ?? path),
  );
}

function exportedDeclarations() {
  const entries = [sdk, ...Object.values(forNode)].map(({ types }) => types);
  return reachedFrom(entries, (file) => {
    const code = readFileSync(file, 'utf8').replace(/\/\*.*?\*\//gs, '');
    const names = [...code.matchAll(/\b(?:from |import |import\()['"]([^'"]+)['"]/g)].map(([, name]) => name);
    return names.map((name) => name.replace(/^(\..*)\.js$/, '$1.d.ts'));
  });
}

/** It holds its own copy of the SDK, which starts sooner than loose modules. */
async function bundleCommand() {
  const { metafile } = await build({
    ...BUNDLE,
    entryPoints: [
      { in: manifest.bin.stipula, out: 'src/main' },
      { in: 'dist/src/host/signature-thread.js', out: 'command/signature-thread' },
    ],
    outdir: 'dist',
    allowOverwrite: true,
    chunkNames: 'command/[name]-[hash]',
  });
  writeFileSync('dist/command/licenses.txt', licences(metafile.inputs));
}

/** These import the SDK's modules and copy none, so that a program has one `StipulaError`, whichever entry threw it. */
async function bundleExports(shared) {
  const importShared = ({ path, resolveDir }) => {
    const file = resolve(resolveDir, path);
    return shared.has(file) ? { path: pathBetween(LIBRARY, file), external: true } : undefined;
  };
  const entries = Object.entries(forNode).map(([name, entry]) => ({ in: entry.default, out: posix.basename(name) }));
  const { metafile } = await build({
    ...BUNDLE,
    entryPoints: entries,
    outdir: LIBRARY,
    // The SDK's schemas are made of this copy.
    external: [...BUNDLE.external, 'zod'],
    plugins: [{ name: 'shared', setup: (plugin) => plugin.onResolve({ filter: /^\./ }, importShared) }],
  });
  writeFileSync(join(LIBRARY, 'licenses.txt'), licences(metafile.inputs));
  for (const { in: file, out } of entries) {
    writeFileSync(file, `export * from '${pathBetween(join(file, '..'), join(LIBRARY, out))}.js';\n`);
  }
}

/** The rest of tsc's output is in the bundles, and imports what consumers do not have. */
function removeAllBut(kept, folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = resolve(folder, entry.name);
    if (entry.isDirectory()) removeAllBut(kept, path);
    else if (!kept.has(path)) rmSync(path);
  }
  if (readdirSync(folder).length === 0) rmSync(folder, { recursive: true });
}

const shared = await sdkModules();
await bundleCommand();
await bundleExports(shared);
const entryFiles = [manifest.bin.stipula, ...Object.values(forNode).map((entry) => entry.default)];
const kept = new Set([...shared, ...exportedDeclarations(), ...entryFiles.map((file) => resolve(file))]);
for (const folder of ['dist/src', 'dist/devnet']) removeAllBut(kept, folder);
