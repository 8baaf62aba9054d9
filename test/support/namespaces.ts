import { execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { skip } from './skip.js';

const INSIDE = '--inside-namespace';
const UNSHARE = ['--user', '--map-root-user', '--net'];

/** Runs this program again inside a new namespace, and there calls `run`. */
export function insideNamespace(run: () => void) {
  if (process.argv.includes(INSIDE)) return run();
  const trial =
    'ip link add name br0 type bridge && ip link add name v0 type veth && nsenter --version && unshare -n true';
  const { status, stderr, error } = spawnSync('unshare', [...UNSHARE, 'sh', '-c', trial], { encoding: 'utf8' });
  if (status !== 0) return skip('network namespaces', `they cannot be made here (${error?.message ?? stderr.trim()})`);
  const again = [process.execPath, ...process.execArgv, process.argv[1], INSIDE];
  process.exit(spawnSync('unshare', [...UNSHARE, ...again], { stdio: 'inherit' }).status ?? 1);
}

const holders: ChildProcess[] = [];
export const ip = (words: string, wrapper: string[] = []) => {
  const [command, ...rest] = [...wrapper, 'ip', ...words.split(' ')];
  execFileSync(command, rest);
};

/** The namespace lasts for as long as a `cat` in it has this process at the other end of its input. */
export async function makeMachine(index: number) {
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

export const releaseMachines = () => holders.forEach((holder) => holder.stdin!.end());
