// What a stranger gets: the last commit, as a fresh clone, a tarball and a git URL. It needs the npm registry.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isRunning } from '../support/nodes.js';
import { cleanUp, scratchFolder } from '../support/processes.js';
import { until } from '../support/wait.js';

const inherited = Object.entries(process.env).filter(([name]) => !/^(STIPULA_|npm_|INIT_CWD)/.test(name));
const env = { ...Object.fromEntries(inherited), STIPULA_HOME: scratchFolder() };
const clone = scratchFolder();
const exec = (cwd, command, ...words) => execFileSync(command, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const APPLICATION = `
import { createClient, developmentSigner, type Receipt } from 'stipula-network/client';
import { startDevnet } from 'stipula-network/devnet';

const devnet = await startDevnet({ nodes: 1 });
const client = createClient({ nodes: devnet.urls });
const receipt: Receipt = await client.issue({ symbol: 'GOLD', supply: '3', decimals: 1, signer: await developmentSigner('alice') });
// @ts-expect-error A supply is text, and the types say so.
void (() => client.issue({ supply: 3 }));
console.log(receipt.status, (await client.account(devnet.accounts.alice)).balances.GOLD);
await devnet.stop();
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

async function checkInstalled(specifier) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{"private": true, "type": "module"}');
  exec(project, 'npm', 'install', '--no-audit', '--no-fund', specifier);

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
  assert.is(exec(project, process.execPath, 'application.js'), 'applied 3.0\n');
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

test("from npm pack's tarball, the devnet runs, the page is served and the SDK imports with its types", async () => {
  await checkInstalled(join(clone, exec(clone, 'npm', 'pack', '--silent').trim()));
});

test('from a git URL, the same', async () => {
  await checkInstalled(`git+${pathToFileURL(clone).href}`);
});

test.run();
