// `stipula-network/devnet`: a real network for an application's tests.
//
// This folder runs a development chain on one machine, with the demo, the example contracts and the benchmark.
// Promises: each validator is a real node in its own process, on loopback, and ends when its launcher does.
// Relies on: src/host for the nodes' folders and settings. Only the devnet's commands import src/cli.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StipulaError } from '../src/protocol/errors.js';
import { inputError } from '../src/system/error-codes.js';
import { launch, type DevnetDescription, type Launched, type LaunchOptions } from './launcher.js';
import { MOST_NODES } from './limits.js';

export type { DevnetDescription };

export interface DevnetOptions {
  /** How many validators a new chain has. Default 4; one is the quickest. */
  nodes?: number;
  /** Where the chain is kept. Default: a temporary folder, which `stop` deletes. */
  dir?: string;
  /** Node i serves HTTP on port + i and peers on port + 100 + i. Default: free ports. */
  port?: number;
  /** Deletes the chain in `dir` first. */
  reset?: boolean;
  /** Moves the chain in `dir` to the newest protocol version. */
  upgrade?: boolean;
}

export interface Devnet extends DevnetDescription {
  /** The first node's. */
  url: string;
  urls: string[];
  dir: string;
  /** Resolves once every process has ended. They also end if this process does. */
  stop(): Promise<void>;
}

const ATTEMPTS = 3;

/**
 * Resolves once every node can commit.
 *
 * @example
 * const devnet = await startDevnet({ nodes: 1 });
 * const client = createClient({ nodes: devnet.urls });
 * await devnet.stop();
 */
export async function startDevnet({ nodes, dir, port = 0, reset, upgrade }: DevnetOptions = {}): Promise<Devnet> {
  checkRange('nodes', nodes ?? 1, 1, MOST_NODES);
  checkRange('port', port, 0, 65_535);
  const folder = dir ?? (await mkdtemp(join(tmpdir(), 'stipula-devnet-')));
  const tidy = async (): Promise<void> => {
    if (dir === undefined) await rm(folder, { recursive: true, force: true });
  };
  try {
    const onWarning = (text: string): void => process.emitWarning(text);
    const launched = await launchOnFreePorts({ nodes, dir: folder, port, reset, upgrade, onWarning });
    const urls = launched.description.nodes.map(({ url }) => url);
    let stopped: Promise<void> | undefined;
    const stop = (): Promise<void> => (stopped ??= launched.stop().then(tidy));
    return { ...launched.description, url: urls[0] ?? '', urls, dir: folder, stop };
  } catch (error) {
    await tidy();
    throw error;
  }
}

/** Another test may take a port between its choice and its use. */
async function launchOnFreePorts(options: LaunchOptions, attempt = 1): Promise<Launched> {
  try {
    return await launch(options);
  } catch (error) {
    const hasLostRace = options.port === 0 && error instanceof StipulaError && error.code === 'PORT_IN_USE';
    if (!hasLostRace || attempt === ATTEMPTS) throw error;
    return launchOnFreePorts(options, attempt + 1);
  }
}

function checkRange(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw inputError('USAGE', `${name} must be a whole number from ${least} to ${most}, not ${String(value)}.`);
}
