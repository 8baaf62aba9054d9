// What knip needs to know in order to find unused files, exports and dependencies.
import { readFileSync } from 'node:fs';

const { packages } = JSON.parse(readFileSync('npm-shrinkwrap.json', 'utf8'));
const neededBy = (name) =>
  Object.keys(packages[`node_modules/${name}`].dependencies ?? {}).flatMap((each) => [each, ...neededBy(each)]);

export default {
  entry: [
    'src/{client,host}/index.ts',
    'src/host/signature-thread.ts',
    'src/web/{main.tsx,compiler/worker.ts}',
    '.ci/*.js',
    'test/**/*.{test,long}.ts',
    // These are named on command lines.
    'test/**/*.js',
    'test/compatibility/record-surface.ts',
    'test/simulation/run.ts',
  ],
  project: ['{src,devnet,test,.ci}/**/*.{ts,tsx,js}'],
  ignoreExportsUsedInFile: { interface: true, type: true },
  // They are listed only so that consumers get the versions that were tested.
  ignoreDependencies: neededBy('level'),
  ignoreBinaries: ['unshare'],
};
