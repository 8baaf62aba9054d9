// What a stranger gets: the last commit, as a fresh clone, a git URL, and a tarball under npm, pnpm and Yarn. It needs
// the npm registry.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DEVELOPMENT_ADDRESSES } from '../../src/protocol/keys/development-keys.js';
import { isRunning } from '../support/nodes.js';
import { cleanUp, scratchFolder } from '../support/processes.js';
import { fetchNode, fetchPackage, OLDEST_NODE } from '../support/registry.js';
import { until } from '../support/wait.js';

const inherited = Object.entries(process.env).filter(([name]) => !/^(STIPULA_|npm_|INIT_CWD)/.test(name));
const env = { ...Object.fromEntries(inherited), STIPULA_HOME: scratchFolder() };
const clone = scratchFolder();
const exec = (cwd, command, ...words) => execFileSync(command, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const LARGEST_INSTALL_BYTES = 60_000_000;

const APPLICATION = `
import { createClient, developmentSigner, StipulaError, type Receipt } from 'stipula-network/client';
import { startDevnet } from 'stipula-network/devnet';

const devnet = await startDevnet({ nodes: 1 });
const client = createClient({ nodes: devnet.urls });
const receipt: Receipt = await client.issue({ symbol: 'GOLD', supply: '3', decimals: 1, signer: await developmentSigner('alice') });
// @ts-expect-error A supply is text, and the types say so.
void (() => client.issue({ supply: 3 }));
console.log(receipt.status, (await client.account(devnet.accounts.alice)).balances.GOLD);
await devnet.stop();
console.log(await startDevnet({ nodes: 0 }).catch((error: unknown) => error instanceof StipulaError));
`;

/** Runs a devnet as a terminal would, in a process group that gets Ctrl-C once `use` is done. */
async function withDevnet(cwd, [command, ...words], isReady, use) {
  const child = spawn(command, words, { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  let nodes = [];
  try {
    const file = join(cwd, '.devnet/devnet.json');
    await until('the devnet is up', () => (existsSync(file) && isReady(output)) || child.exitCode !== null, 400_000);
    assert.is(child.exitCode, null, output);
    ({ nodes } = JSON.parse(readFileSync(file, 'utf8')));
    await use(nodes, output);
  } finally {
    if (child.exitCode === null) process.kill(-child.pid!, 'SIGINT');
    await closed;
  }
  await until('no node is left', () => !nodes.some(({ pid }) => isRunning(pid)), 10_000);
}

/** Links are not followed. */
function* pathsIn(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    yield join(folder, entry.name);
    if (entry.isDirectory()) yield* pathsIn(join(folder, entry.name));
  }
}

function checkContents(project) {
  const paths = [...pathsIn(join(project, 'node_modules'))];
  const bytes = paths
    .map((path) => lstatSync(path))
    .reduce((sum, { size, blocks }) => sum + Math.max(size, blocks * 512), 0);
  console.log(`The install takes ${(bytes / 1e6).toFixed(1)} MB.`);
  assert.ok(bytes < LARGEST_INSTALL_BYTES);

  const { packages } = JSON.parse(readFileSync(join(clone, 'npm-shrinkwrap.json'), 'utf8'));
  const installed = paths
    .filter((path) => /node_modules\/(@[^/]+\/)?[^/]+\/package\.json$/.test(path))
    .map((path) => JSON.parse(readFileSync(path, 'utf8')))
    .filter(({ name }) => name !== 'stipula-network');
  assert.ok(installed.some(({ name }) => name === 'level'));
  const untested = installed.filter(({ name, version }) => packages[`node_modules/${name}`]?.version !== version);
  assert.equal(
    untested.map(({ name, version }) => `${name}@${version}`),
    [],
  );
}

async function checkBrowserBundle(project) {
  const stdin = { contents: "export * from 'stipula-network/client';", resolveDir: project };
  const options = { stdin, bundle: true, platform: 'browser', globalName: 'sdk', write: false };
  const { warnings, outputFiles } = await build(options);
  assert.equal(warnings, []);
  const script = `${outputFiles[0].text}; sdk.developmentSigner('bob').then((key) => sdk.addressOf(key.publicKey))`;
  assert.is(await runInNewContext(script, { TextEncoder, TextDecoder, Uint8Array, crypto }), DEVELOPMENT_ADDRESSES.bob);
}

/** Runs `installer` in a new project, and uses what it installed. Gives the log of a node. */
async function checkInstalled(...installer) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{"private": true, "type": "module"}');
  exec(project, ...installer);
  checkContents(project);

  const command = [join(project, 'node_modules/.bin/stipula'), 'devnet', '--demo', '--port', '0'];
  await withDevnet(
    project,
    command,
    (output) => output.includes('stipula list'),
    async ([{ url }]) => {
      const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())[1];
      assert.is((await fetch(new URL(script, url))).status, 200);
    },
  );

  writeFileSync(join(project, 'application.ts'), APPLICATION);
  const options = [
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    '--types',
    'node',
    '--typeRoots',
    resolve('node_modules/@types'),
  ];
  exec(project, process.execPath, resolve('node_modules/typescript/bin/tsc'), ...options, 'application.ts');
  assert.is(exec(project, process.execPath, 'application.js'), 'applied 3.0\ntrue\n');

  await checkBrowserBundle(project);
  return readFileSync(join(project, '.devnet/node-0/node.log'), 'utf8');
}

test.after(cleanUp);

test('in a fresh clone, npm start alone plays the demo and stays up, and Ctrl-C leaves no process', async () => {
  exec('.', 'git', 'clone', '--quiet', '.', clone);
  await withDevnet(
    clone,
    ['npm', 'start', '--', '--port', '0'],
    (output) => output.includes('stipula list'),
    (nodes, output) => {
      assert.is(nodes.length, 4);
      assert.match(output, nodes[0].url);
      const balance = exec(clone, 'npx', 'stipula', 'balance', 'alice', '--json', '--node', nodes[3].url);
      assert.is(JSON.parse(balance).balances.EUR, '1012.00');
    },
  );
  assert.is(exec(clone, 'git', 'status', '--porcelain'), '');
});

let packed;
const tarball = () => (packed ??= join(clone, exec(clone, 'npm', 'pack', '--silent').trim()));
const NPM = ['npm', 'install', '--no-audit', '--no-fund', '--engine-strict'];
const registry = () => `--registry=${exec('.', 'npm', 'config', 'get', 'registry').trim()}`;

test('npm installs little and only what was tested; the devnet, the page and the SDK with its types work', async () => {
  assert.not.match(await checkInstalled(...NPM, tarball()), 'libsodium');
});

test('from a git URL, the same', async () => {
  await checkInstalled(...NPM, `git+${pathToFileURL(clone).href}`);
});

test('without sodium-native, the same, and the log says so', async () => {
  assert.match(await checkInstalled(...NPM, '--omit=optional', tarball()), /"warn".*libsodium .* did not load/);
});

test('with pnpm, the same', async () => {
  const pnpm = join(fetchPackage('pnpm', '10.34.10'), 'bin/pnpm.cjs');
  const log = await checkInstalled(
    process.execPath,
    pnpm,
    'add',
    registry(),
    '--store-dir',
    scratchFolder(),
    tarball(),
  );
  assert.not.match(log, 'libsodium');
});

test("with Yarn 1, which holds the oldest Node to every package's engines, the same", async () => {
  const node = process.platform === 'linux' ? fetchNode(OLDEST_NODE) : process.execPath;
  const yarn = join(fetchPackage('yarn', '1.22.22'), 'bin/yarn.js');
  const log = await checkInstalled(node, yarn, 'add', registry(), '--cache-folder', scratchFolder(), tarball());
  assert.not.match(log, 'libsodium');
});

test.run();
