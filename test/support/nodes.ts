// Real nodes and devnets, to kill, freeze, restart and join.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, spawnStipula, untilReady, type ProcessOptions, type StipulaProcess } from './processes.js';
import { until } from './wait.js';

/** A zombie, which nobody has yet waited for, is not running. */
export function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return (
      process.platform !== 'linux' || !/\) Z .*\n?$/.test(readFileSync(`/proc/${pid}/stat`, 'utf8')) || hasThreads(pid)
    );
  } catch {
    return false;
  }
}

/** The first thread turns zombie before the others have let go of the ports and locks. */
const hasThreads = (pid: number) => !/^Threads:\s+1$/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));

export class ServingNode {
  constructor(public url = '') {}

  /** The JSON of any route, whatever its status. With a body, it is a POST. */
  async http(path: string, body?: unknown) {
    const post = { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
    const response = await fetch(this.url + path, { signal: AbortSignal.timeout(60_000), ...(body ? post : {}) });
    return response.json();
  }

  status() {
    return this.http('/v1/status');
  }
}

export class RealNode extends ServingNode {
  p2p = '';
  pid = 0;
  /** Undefined while it is a devnet's child, and not the test's. */
  process: StipulaProcess | undefined;

  constructor(readonly dir: string) {
    super();
  }

  /** With no flags, this is `stipula node --dir DIR` alone. Resolves once it serves HTTP. */
  async start(flags: string[] = [], options?: ProcessOptions) {
    this.process = spawnStipula(['node', '--dir', this.dir, '--json', ...flags], options);
    this.pid = this.process.pid;
    const { url, p2p } = await untilReady(this.process);
    return Object.assign(this, { url, p2p: p2p[0] });
  }

  /** Resolves once the process has gone. */
  async kill(signal: NodeJS.Signals = 'SIGKILL') {
    if (isRunning(this.pid)) process.kill(this.pid, signal);
    await until(`process ${this.pid} has ended`, () => !isRunning(this.pid));
  }

  stop() {
    return this.kill('SIGTERM');
  }

  freeze() {
    process.kill(this.pid, 'SIGSTOP');
  }

  thaw() {
    process.kill(this.pid, 'SIGCONT');
  }

  /** JSON lines. */
  log() {
    return this.process?.output.stderr ?? readFileSync(join(this.dir, 'node.log'), 'utf8');
  }
}

/** A node in a new folder: `startNode(['--join', other.url])`. */
export function startNode(flags: string[], options?: ProcessOptions) {
  return new RealNode(join(scratchFolder(), 'node')).start(flags, options);
}

export interface DevnetOptions extends ProcessOptions {
  nodes?: number;
  dir?: string;
  flags?: string[];
}

/** `stipula devnet`, on free ports. Its nodes inherit `env`. */
export async function startDevnet({ nodes = 4, dir = scratchFolder(), flags = [], ...options }: DevnetOptions = {}) {
  const words = ['devnet', '--json', '--dir', dir, '--nodes', String(nodes), '--port', '0', ...flags];
  const launcher = spawnStipula(words, options);
  const description = await untilReady(launcher);
  return {
    dir,
    launcher,
    chainId: description.chain_id as string,
    accounts: description.accounts as Record<string, string>,
    nodes: description.nodes.map((node) => Object.assign(new RealNode(node.dir), node)) as RealNode[],
    urls: description.nodes.map(({ url }) => url) as string[],
    stop() {
      launcher.child.kill('SIGTERM');
      return launcher.ended;
    },
  };
}

/** Waits until all report one height, of at least `minHeight`, and returns the first's status. A fork throws. */
export async function untilAgreed(nodes: Pick<ServingNode, 'status'>[], { minHeight = 0, timeoutMs = 30_000 } = {}) {
  const atOneHeight = async () => {
    const statuses = await Promise.all(nodes.map((node) => node.status()));
    if (statuses.every(({ height }) => height === statuses[0].height && height >= minHeight)) return statuses;
    throw new Error(`the heights are ${statuses.map(({ height }) => height).join(', ')}`);
  };
  const statuses = await until('the nodes are at one height', atOneHeight, timeoutMs);
  const hashes = new Set(statuses.map(({ state_hash }) => state_hash));
  if (hashes.size > 1) throw new Error(`At height ${statuses[0].height} the hashes differ: ${[...hashes].join(', ')}`);
  return statuses[0];
}
