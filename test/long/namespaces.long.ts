// Each node has a network namespace and an address of its own. The test runs itself again inside a new namespace, where
// it is the switch between them, so it touches none of this machine's interfaces and leaves nothing behind.
import { execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient } from '../../src/client/index.js';
import { foundNetwork, replaceFirstValidator, type Founded } from '../processes/founding.js';
import { cleanUp } from '../support/processes.js';
import { skip } from '../support/skip.js';
import { until } from '../support/wait.js';

const INSIDE = '--inside-namespace';
const UNSHARE = ['--user', '--map-root-user', '--net'];

function runInsideNamespace() {
  const trial =
    'ip link add name br0 type bridge && ip link add name v0 type veth && nsenter --version && unshare -n true';
  const { status, stderr, error } = spawnSync('unshare', [...UNSHARE, 'sh', '-c', trial], { encoding: 'utf8' });
  if (status !== 0) return skip('network namespaces', `they cannot be made here (${error?.message ?? stderr.trim()})`);
  const again = [process.execPath, ...process.execArgv, process.argv[1], INSIDE];
  process.exit(spawnSync('unshare', [...UNSHARE, ...again], { stdio: 'inherit' }).status ?? 1);
}

const holders: ChildProcess[] = [];
const ip = (words: string, wrapper: string[] = []) => {
  const [command, ...rest] = [...wrapper, 'ip', ...words.split(' ')];
  execFileSync(command, rest);
};

/** The namespace lasts for as long as a `cat` in it has this process at the other end of its input. */
async function makeMachine(index: number) {
  const holder = spawn('unshare', ['--net', 'sh', '-c', 'echo made; exec cat'], { stdio: ['pipe', 'pipe', 'inherit'] });
  holders.push(holder);
  await once(holder.stdout, 'data');
  const wrapper = ['nsenter', '--net', '--target', String(holder.pid)];
  const host = `10.77.0.${10 + index}`;
  ip(`link add name cable${index} type veth peer name eth0 netns ${holder.pid}`);
  ip(`link set cable${index} master switch up`);
  for (const words of [`address add ${host}/24 dev eth0`, 'link set eth0 up', 'link set lo up']) ip(words, wrapper);
  return { host, port: 7400, p2pPort: 7500, wrapper };
}

function defineTests() {
  let network: Founded;

  test.after(async () => {
    await cleanUp();
    for (const holder of holders) holder.stdin!.end();
  });

  test('four operators found a network, each at an address of its own', async () => {
    for (const name of ['switch', 'island']) ip(`link add name ${name} up type bridge`);
    ip('address add 10.77.0.1/24 dev switch');
    network = await foundNetwork(await Promise.all([0, 1, 2, 3, 4].map(makeMachine)));
    await network.pay();
  });

  test('a fifth validator is added and the first removed while calls flow', () => replaceFirstValidator(network));

  test('split two against two, nothing commits; healed, what was pending commits on all', async () => {
    const { nodes, client, payer, chainId, pay, assertAllPaid } = network;
    const { height } = await nodes[1].status();
    // The other side is not told: its packets just stop arriving.
    for (const index of [3, 4]) ip(`link set cable${index} master island`);
    const hasty = createClient({ nodes: nodes[1].url, chainId, timeoutMs: 3_000 });
    const pending = await hasty
      .issue({ symbol: 'DEED', supply: '1', decimals: 0, signer: payer })
      .catch((error) => error);
    assert.is(pending.name, 'OutcomeUnknownError');
    await until('the far side is given up', async () => (await nodes[1].status()).peers === 2);
    assert.is((await nodes[1].status()).height, height);

    for (const index of [3, 4]) ip(`link set cable${index} master switch`);
    assert.is((await client.wait(pending.requestId)).status, 'applied');
    await pay();
    await assertAllPaid(nodes);
  });

  test.run();
}

if (process.argv.includes(INSIDE)) defineTests();
else runInsideNamespace();
