// Four validators in the test's own process, with real disks, libp2p and HTTP. They cost about half of what four
// processes do, which each load and warm up the same code. A test that kills or freezes a node needs nodes.ts.
import { DevnetFolder } from '../../devnet/folder.js';
import { startNode, type RunningNode } from '../../src/host/index.js';
import { ServingNode } from './nodes.js';
import { scratchFolder } from './processes.js';
import { until } from './wait.js';

const VALIDATORS = 4;

export async function startInProcessDevnet() {
  const folder = new DevnetFolder(scratchFolder());
  await folder.found(VALIDATORS);
  const settings = {
    genesis: folder.genesisFile,
    port: 0,
    listen: '127.0.0.1',
    p2pPort: 0,
    logLevel: 'error',
  } as const;
  const running: RunningNode[] = [];
  for (const { path } of folder.nodes(VALIDATORS)) {
    running.push(await startNode({ ...settings, dir: path, join: running.flatMap(({ p2p }) => p2p) }));
  }
  const nodes = running.map(({ url }) => new ServingNode(url));
  for (const node of nodes) {
    await until('a node has met the others', async () => {
      const { nodes: heard, health } = await node.status();
      return heard.length === VALIDATORS - 1 && health !== 'syncing';
    });
  }
  return { nodes, urls: nodes.map(({ url }) => url), stop: () => Promise.all(running.map((node) => node.stop())) };
}
