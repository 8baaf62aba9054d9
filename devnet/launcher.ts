import { rm } from 'node:fs/promises';
import type { NodeReport } from '../src/host/assemble.js';
import type { NodeStatus } from '../src/shapes/status.js';
import { inputError } from '../src/system/error-codes.js';
import { writeJsonFile } from '../src/system/files.js';
import { operatorError } from '../src/host/error-codes.js';
import { getJson } from '../src/host/http-json.js';
import { blockedPortFact, checkPort, findFreePorts, isBlocked, P2P_OFFSET, portsFrom } from '../src/host/ports.js';
import { whenAborted } from '../src/system/stop-signal.js';
import { LOOPBACK, placeOf } from '../src/network/addresses.js';
import { DEVELOPMENT_ADDRESSES } from '../src/protocol/keys/development-keys.js';
import { chainIdOf, type Genesis } from '../src/protocol/blocks/genesis.js';
import { DevnetFolder } from './folder.js';
import { NodeProcess, wakeWhenOrphaned } from './node-process.js';
import { poll } from './poll.js';
import { upgradeDevnet } from './upgrade.js';

const DEFAULT_NODES = 4;
const MEETING_MS = 120_000;

/** What devnet.json holds. */
export interface DevnetDescription {
  chain_id: string;
  nodes: { url: string; p2p: string; dir: string; pid: number }[];
  accounts: Record<'alice' | 'bob' | 'carol' | 'dave', string>;
}

export interface LaunchOptions {
  dir: string;
  /** A chain that the folder holds already keeps its number. */
  nodes?: number;
  /** 0 takes free ports. */
  port: number;
  reset?: boolean;
  upgrade?: boolean;
  /** Gives up the start. */
  signal?: AbortSignal;
  onWarning(text: string): void;
  onNodeEnd?(index: number, reason: string): void;
}

export interface Launched {
  description: DevnetDescription;
  isNew: boolean;
  /** The protocol version that it had, where an upgrade was asked for. */
  versionBefore?: number;
  stop(): Promise<void>;
}

/** Resolves once every node can commit. If it fails, no process is left. */
export async function launch(options: LaunchOptions): Promise<Launched> {
  const folder = new DevnetFolder(options.dir);
  const { genesis, isNew } = await prepare(folder, options);
  const processes = folder
    .nodes(genesis.validators.length)
    .map(({ path }) => new NodeProcess(path, folder.genesisFile));
  const dismissWatch = wakeWhenOrphaned(processes);
  const stopping = new AbortController();
  const stopNodes = async (): Promise<void> => {
    stopping.abort();
    await Promise.all(processes.map((node) => node.stop()));
    await dismissWatch();
  };
  try {
    const setbacks: Promise<unknown>[] = processes.map(({ ended }) => ended);
    if (options.signal) setbacks.push(whenAborted(options.signal).then((): unknown => options.signal?.reason));
    const failed = Promise.race(setbacks).then((error) => Promise.reject(error as Error));
    const description = describe(genesis, await Promise.race([untilConnected(processes, stopping.signal), failed]));
    const versionBefore = options.upgrade ? await Promise.race([upgradeDevnet(description.nodes), failed]) : undefined;
    await writeJsonFile(folder.runningFile, description);
    processes.forEach(({ ended }, index) => {
      void ended.then(({ message }) => stopping.signal.aborted || options.onNodeEnd?.(index, message));
    });
    return {
      description,
      isNew,
      versionBefore,
      stop: () => rm(folder.runningFile, { force: true }).finally(stopNodes),
    };
  } catch (error) {
    await stopNodes();
    throw error;
  }
}

async function prepare(folder: DevnetFolder, options: LaunchOptions): Promise<{ genesis: Genesis; isNew: boolean }> {
  const earlier = await folder.readIdleChain();
  await rm(folder.runningFile, { force: true }).catch(() => undefined);
  const kept = options.reset ? undefined : earlier;
  const count = options.nodes ?? kept?.validators.length ?? DEFAULT_NODES;
  if (kept && kept.validators.length !== count) {
    const fact = `The chain in ${folder.path} has ${kept.validators.length} nodes, not ${count}.`;
    throw operatorError('DEVNET_DIFFERS', `${fact} Add --reset to begin a new one, or choose another --dir.`);
  }
  const port = options.port || (await findFreePorts(LOOPBACK, count));
  const ports = portsFrom(port, count);
  const excess = Math.max(...ports) - 65_535;
  if (excess > 0)
    throw inputError('USAGE', `--port ${port} leaves no room for the peers. Give ${port - excess} or less.`);
  const blocked = Array.from({ length: count }, (_, index) => port + index).find(isBlocked);
  if (blocked) options.onWarning(`${blockedPortFact(blocked)} Choose another port.`);
  for (const each of ports) await checkPort(LOOPBACK, each, '--port');

  if (earlier && !kept) await folder.clear(earlier);
  const genesis = kept ?? (await folder.found(count));
  const nodes = folder.nodes(count);
  const places = nodes.map((_, index) => placeOf(LOOPBACK, port + P2P_OFFSET + index));
  await Promise.all(
    nodes.map((node, index) => {
      const binding = { host: LOOPBACK, port: port + index, listen: [LOOPBACK], p2p_port: port + P2P_OFFSET + index };
      return folder.settle(node, genesis, { ...binding, join: places.toSpliced(index, 1) });
    }),
  );
  return { genesis, isNew: !kept };
}

async function untilConnected(processes: NodeProcess[], signal: AbortSignal): Promise<NodeReport[]> {
  const reports = await Promise.all(processes.map(({ ready }) => ready));
  for (const { url, dir } of reports) {
    const hasMetAll = async (): Promise<boolean> => {
      const { peers, nodes, health } = (await getJson(url, '/v1/status', MEETING_MS)) as NodeStatus;
      return Math.min(peers, nodes.length) >= reports.length - 1 && health !== 'syncing';
    };
    const giveUp = (): Error =>
      operatorError('DEVNET_FAILED', `The node in ${dir} has not met all the others. See node.log there.`);
    await poll(hasMetAll, { timeoutMs: MEETING_MS, giveUp, signal });
  }
  return reports;
}

function describe(genesis: Genesis, reports: NodeReport[]): DevnetDescription {
  const { alice, bob, carol, dave } = DEVELOPMENT_ADDRESSES;
  return {
    chain_id: chainIdOf(genesis),
    nodes: reports.map(({ url, p2p: [p2p = ''], dir, pid }) => ({ url, p2p, dir, pid })),
    accounts: { alice, bob, carol, dave },
  };
}
