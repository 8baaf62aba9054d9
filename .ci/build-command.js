// Bundles the `stipula` command over tsc's output. Finding and reading libp2p's and fastify's thousand small modules
// is most of a node's start. The SDK is left as tsc wrote it.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licences } from './licences.js';

const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const { metafile } = await build({
  entryPoints: [{ in: bin.stipula, out: 'src/main' }],
  outdir: 'dist',
  allowOverwrite: true,
  chunkNames: 'command/[name]-[hash]',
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
  logLevel: 'warning',
});
writeFileSync('dist/command/licenses.txt', licences(metafile.inputs));
