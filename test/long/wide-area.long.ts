// Four validators in network namespaces, with 25 ms each way between any two. Their cables are isolated from each other,
// so they can talk only through this process, which holds back every chunk. Not every kernel has netem.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Testbed } from '../../devnet/bench/testbed.js';
import { measureLatency } from '../../devnet/bench/latency.js';
import { measureThroughput } from '../../devnet/bench/throughput.js';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { insideNamespace, ip, makeMachine, releaseMachines } from '../support/namespaces.js';
import { RealNode } from '../support/nodes.js';
import { cleanUp, scratchFolder, stipula } from '../support/processes.js';
import { until } from '../support/wait.js';

const DELAY_MS = 25;
const SWITCH = '10.77.0.1';

async function delayingRelay({ host, p2pPort }, port: number) {
  const forward = (from: Socket, to: Socket) =>
    from
      .setNoDelay()
      .on('data', (chunk) => setTimeout(() => to.write(chunk), DELAY_MS))
      .on('error', () => undefined)
      .on('close', () => setTimeout(() => to.destroy(), DELAY_MS));
  const server = createServer((caller) => {
    const callee = connect(p2pPort, host);
    forward(caller, callee);
    forward(callee, caller);
  });
  await once(server.listen(port, SWITCH).unref(), 'listening');
}

async function foundTestbed() {
  ip('link add name switch up type bridge');
  ip(`address add ${SWITCH}/24 dev switch`);
  const dir = scratchFolder();
  const machines = await Promise.all([0, 1, 2, 3].map(makeMachine));
  const nodes = machines.map((_, index) => new RealNode(join(dir, `node-${index}`)));
  const descriptions = [];
  for (const [index, machine] of machines.entries()) {
    ip(`link set cable${index} type bridge_slave isolated on`);
    await delayingRelay(machine, 7600 + index);
    const flags = ['--dir', nodes[index].dir, '--name', `v${index}`, '--announce', `${SWITCH}:${7600 + index}`];
    await stipula(['node', 'init', ...flags]);
    descriptions.push(JSON.parse(readFileSync(join(nodes[index].dir, 'description.json'), 'utf8')));
  }
  const validators = descriptions.map(({ name, public_key }) => ({ name, public_key }));
  const file = join(dir, 'genesis.json');
  const peers = descriptions.flatMap(({ p2p }) => p2p);
  writeFileSync(file, JSON.stringify({ ...developmentGenesis(validators, Date.now()), peers }));
  await Promise.all(
    machines.map(({ host, port, p2pPort, wrapper }, index) => {
      const places = ['--host', host, '--port', `${port}`, '--listen', host, '--p2p-port', `${p2pPort}`];
      return nodes[index].start(['--genesis', file, ...places], { wrapper });
    }),
  );
  await until('all are neighbours', async () =>
    (await Promise.all(nodes.map((node) => node.status()))).every(({ peers }) => peers === 3),
  );
  const { chain_id } = await nodes[0].status();
  return new Testbed({ chain_id, dir, nodes, urls: nodes.map(({ url }) => url) });
}

insideNamespace(() => {
  test('with 25 ms each way, a receipt takes at least three trips, and the load is applied', async () => {
    const testbed = await foundTestbed();
    const latency = await measureLatency(testbed, 100);
    console.log({ latency, load: await measureThroughput(testbed, 25_600) });
    assert.ok(latency.median_ms > 3 * DELAY_MS, `${latency.median_ms} ms`);
  });
  test.after(() => cleanUp().then(releaseMachines));
  test.run();
});
