// Compiles programs of test/ in one go, with all that they import. They start several times sooner than under tsx,
// which loads each module on its own, and they run without its wrapper around every function.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** The built package, and libraries that use files in their own folders. */
const LEFT_IN_PLACE = /^(stipula-network|level|classic-level|sodium-native|esbuild|playwright-core|tsx)(\/|$)/;

const sourcePlugin = (edit) => ({
  name: 'sources',
  setup(plugin) {
    plugin.onResolve({ filter: LEFT_IN_PLACE }, ({ path }) => ({ path: import.meta.resolve(path), external: true }));
    // A module finds files relative to its source, wherever its code ends up.
    plugin.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const url = pathToFileURL(path).href;
      const source = edit(readFileSync(path, 'utf8'), url);
      return { contents: source.replaceAll('import.meta.url', JSON.stringify(url)), loader: 'ts' };
    });
  },
});

/**
 * `files` are paths from the root, and `edit(source, url)` may change any TypeScript file's text. The output lasts as
 * long as this process. Rejects if any file does not compile, with esbuild's messages.
 */
export async function compile(files, edit = (source) => source) {
  const folder = mkdtempSync(join(tmpdir(), 'stipula-compiled-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  await build({
    absWorkingDir: ROOT,
    entryPoints: files,
    outbase: '.',
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    sourcemap: 'external',
    sourcesContent: false,
    // The libraries that are CommonJS require Node's own modules.
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    plugins: [sourcePlugin(edit)],
    logLevel: 'silent',
  });
  return (file) => join(folder, file.replace(/\.[jt]s$/, '.mjs'));
}

/** Points the stack traces in a text at the sources. Node's own way would read every map at every start. */
export function withSourcePlaces(text) {
  const maps = new Map();
  return text.replace(/(file:\S+\.mjs):(\d+):(\d+)/g, (place, url, line, column) => {
    const path = `${fileURLToPath(url)}.map`;
    if (!existsSync(path)) return place;
    if (!maps.has(path)) maps.set(path, new SourceMap(JSON.parse(readFileSync(path, 'utf8'))));
    const { originalSource, originalLine, originalColumn } = maps.get(path).findEntry(line - 1, column - 1);
    if (originalSource === undefined) return place;
    return `${resolve(path, '..', originalSource)}:${originalLine + 1}:${originalColumn + 1}`;
  });
}
