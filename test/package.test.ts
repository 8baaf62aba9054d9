// The built package, as far as it can be judged without installing it. test/long/install.long.ts does the rest.
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const read = (path) => readFileSync(path, 'utf8');
const manifest = JSON.parse(read('package.json'));

test('every package that a consumer installs, however indirectly, is pinned to the version that is tested', () => {
  const installed = Object.entries(JSON.parse(read('npm-shrinkwrap.json')).packages)
    .filter(([path, { dev }]) => path !== '' && !dev)
    .map(([path, { version }]) => [path.replace('node_modules/', ''), version]);
  assert.equal(Object.fromEntries(installed), { ...manifest.dependencies, ...manifest.optionalDependencies });
});

test("what the devnet's entry throws is the SDK's own StipulaError", async () => {
  const { StipulaError } = await import('stipula-network/client');
  const { startDevnet } = await import('stipula-network/devnet');
  assert.instance(await startDevnet({ nodes: 0 }).catch((error) => error), StipulaError);
});

test('each entry has its declarations, and each bundle the notices of what is in it', () => {
  for (const { types } of Object.values(manifest.exports)) assert.ok(!types || existsSync(types), types);
  for (const [bundle, library] of [
    ['command', 'fastify'],
    ['library', '@multiformats/multiaddr'],
    ['web', 'preact'],
  ])
    assert.match(read(`dist/${bundle}/licenses.txt`), `${library} ${manifest.devDependencies[library]} (`);
});

test.run();
