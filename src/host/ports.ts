import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { listenError, networkError, type PortFlag } from '../network/error-codes.js';
import { messageOf } from '../protocol/errors.js';

export const DEFAULT_PORT = 7400;
/** From a node's HTTP port to its port for peers. */
export const P2P_OFFSET = 100;

/** Below the range from which systems number outgoing connections, so that it is still free at the next start. */
const SPARE_PORTS = [10_000, 21_000] as const;
const ATTEMPTS = 50;

/** The "bad ports" of the Fetch standard, which belong to other protocols. */
const BLOCKED_PORTS = new Set([
  1, 7, 9, 11, 13, 15, 17, 19, 20, 21, 22, 23, 25, 37, 42, 43, 53, 69, 77, 79, 87, 95, 101, 102, 103, 104, 109, 110,
  111, 113, 115, 117, 119, 123, 135, 137, 139, 143, 161, 179, 389, 427, 465, 512, 513, 514, 515, 526, 530, 531, 532,
  540, 548, 554, 556, 563, 587, 601, 636, 989, 990, 993, 995, 1719, 1720, 1723, 2049, 3659, 4045, 4190, 5060, 5061,
  6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
]);

export const isBlocked = (port: number): boolean => BLOCKED_PORTS.has(port);

export const blockedPortFact = (port: number): string =>
  `Browsers and fetch refuse port ${port}, so the page, the SDK and most commands cannot reach a node there.`;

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

/** A port from which `count` are free in a row, and as many again for peers. None of them is blocked. */
export async function findFreePorts(host: string, count = 1, draw = () => randomInt(...SPARE_PORTS)): Promise<number> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const first = draw();
    const ports = portsFrom(first, count);
    if (ports.some(isBlocked)) continue;
    const answers = await Promise.all(ports.map((port) => isFree(host, port)));
    if (answers.every(Boolean)) return first;
  }
  throw networkError('PORT_IN_USE', `No free port was found on ${host}. Choose one with --port.`);
}

export function portsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => [first + index, first + P2P_OFFSET + index]).flat();
}
