import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { listenError, networkError, type PortFlag } from '../../../network/error-codes.js';
import { messageOf } from '../../../protocol/errors.js';

export const DEFAULT_PORT = 7400;
/** From a node's HTTP port to its port for peers. */
export const P2P_OFFSET = 100;

/** Below the range from which systems number outgoing connections, so that it is still free at the next start. */
const SPARE_PORTS = [10_000, 21_000] as const;
const ATTEMPTS = 50;

/** The system's complaint, if there is one. */
async function tryPort(host: string, port: number): Promise<string | undefined> {
  const server = createServer((socket) => socket.destroy());
  try {
    await once(server.listen({ host, port, ipv6Only: true }), 'listening');
    await once(server.close(), 'close');
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** A host that cannot be listened on at all is left for `checkPort` to explain. */
export async function isFree(host: string, port: number): Promise<boolean> {
  return port <= 65_535 && !(await tryPort(host, port))?.includes('EADDRINUSE');
}

export async function checkPort(host: string, port: number, flag: PortFlag): Promise<void> {
  const complaint = await tryPort(host, port);
  if (complaint) throw listenError(`Port ${port} of ${host}`, flag, complaint);
}

/** A port from which `count` are free in a row, and as many again for peers. */
export async function findFreePorts(host: string, count = 1): Promise<number> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const first = randomInt(...SPARE_PORTS);
    const answers = await Promise.all(portsFrom(first, count).map((port) => isFree(host, port)));
    if (answers.every(Boolean)) return first;
  }
  throw networkError('PORT_IN_USE', `No free port was found on ${host}. Choose one with --port.`);
}

export function portsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => [first + index, first + P2P_OFFSET + index]).flat();
}
