import * as assert from 'uvu/assert';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { Libp2pNetwork, type NetworkOptions } from '../../src/network/libp2p-network.js';
import type { NetworkHandlers } from '../../src/network/network.js';
import { generateSecretKey } from '../../src/protocol/keys/keys.js';
import { until } from '../support/wait.js';

export const genesis = developmentGenesis([{ name: 'only', public_key: 'ab'.repeat(32) }], 1);
const running: Libp2pNetwork[] = [];

/** A real network on a free loopback port, which writes down all that it is told. */
export async function startPeer(options: Partial<NetworkOptions> = {}, handlers: Partial<NetworkHandlers> = {}) {
  const seen = { gossip: [] as string[], messages: [] as string[], events: [] as string[], warnings: [] as string[] };
  const warn = (_facts, message) => void seen.warnings.push(message);
  const network = await Libp2pNetwork.create({
    genesis,
    nodeKey: generateSecretKey(),
    listen: ['/ip4/127.0.0.1/tcp/0'],
    peers: [],
    discovery: true,
    log: { debug() {}, info() {}, warn, error: warn },
    ...options,
  });
  await network.start({
    onGossip(_topic, payload) {
      seen.gossip.push(payload);
      return payload.startsWith('bad') ? 'reject' : payload.startsWith('stale') ? 'ignore' : 'accept';
    },
    onMessage: (payload) => void seen.messages.push(payload),
    onQuestion: async (payload) => payload.toUpperCase(),
    onPeerUp: () => void seen.events.push('up'),
    onPeerDown: () => void seen.events.push('down'),
    ...handlers,
  });
  running.push(network);
  return { network, id: network.self, address: network.addresses()[0], place: network.listening()[0], ...seen };
}

export function untilPeers(count: number, ...peers: { network: Libp2pNetwork }[]) {
  return until(`each has ${count} peers`, () => peers.every(({ network }) => network.peers().length === count));
}

export async function startPair(handlers: Partial<NetworkHandlers> = {}) {
  const b = await startPeer({}, handlers);
  const a = await startPeer({ peers: [b.address] });
  await untilPeers(1, a, b);
  return [a, b];
}

export async function stopPeers() {
  await Promise.all(running.splice(0).map((network) => network.stop()));
}

export const failureOf = (promise: Promise<unknown>) => promise.then(assert.unreachable as never, (error) => error);
