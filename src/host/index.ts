// `stipula-network/node`. Whatever is exported here stays for good.
//
// This folder runs a node on a real machine: its folder, settings, ports, clock and log.
// Promises: all that can be refused is refused before the folder gets a chain, settings are saved only once they work,
// and a start that fails leaves nothing open.
// Relies on: LevelDB's lock to keep a second node out of a folder.
import { inputError } from '../system/error-codes.js';
import { assembleNode } from './assemble.js';
import { NodeFolder } from './folder.js';
import { Opened, planFor } from './plan.js';
import { settingsFromOptions } from './settings.js';

/** The settings of `stipula node`. Those that are left out are as the folder has saved them. */
export interface NodeOptions {
  dir: string;
  /** The path of the chain's file. Needed once, unless `join` is given. */
  genesis?: string;
  /** URLs or multiaddrs of peers. */
  join?: string | string[];
  chainId?: string;
  host?: string;
  /** For HTTP. 0 takes a free one. */
  port?: number;
  allowOrigin?: string | string[];
  allowHost?: string | string[];
  listen?: string | string[];
  p2pPort?: number;
  announce?: string | string[];
  discovery?: boolean;
  snapshot?: boolean;
  rateLimit?: boolean;
  logLevel?: 'debug' | 'info' | 'warn' | 'error';
  logFormat?: 'auto' | 'text' | 'json';
}

export interface RunningNode {
  url: string;
  /** The multiaddrs at which peers join it. */
  p2p: string[];
  /** Resolves with the reason if the node cannot go on, once it has stopped. It does not resolve after `stop`. */
  halted: Promise<Error & { code?: string }>;
  /** Resolves once the ports and the folder are free. */
  stop(): Promise<void>;
}

/**
 * Runs a node in this process, and resolves once it serves HTTP. It reads no STIPULA_ variable and handles no signal.
 *
 * @example
 * const node = await startNode({ dir: 'follower', join: 'http://127.0.0.1:7400', port: 0 });
 * await node.stop();
 */
export async function startNode(options: NodeOptions): Promise<RunningNode> {
  const { dir, genesis, ...settings } = options ?? {};
  if (typeof dir !== 'string' || dir === '') throw inputError('USAGE', "startNode needs dir, the node's folder.");
  if (typeof (genesis ?? '') !== 'string') throw inputError('USAGE', "genesis must be the path of the chain's file.");
  const given = settingsFromOptions(settings);
  const plan = await planFor({ folder: await NodeFolder.named({ dir }, {}), given, genesisFile: genesis }, process);
  const opened = new Opened(plan.log);
  const stop = (): Promise<void> => opened.close();
  try {
    const { report, halted } = await assembleNode(plan, opened);
    const ended = halted.then(async (err) => {
      plan.log.error({ err }, 'The node has halted');
      await stop();
      return err;
    });
    return { url: report.url, p2p: report.p2p, halted: ended, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
