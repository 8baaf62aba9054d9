import { isIP } from 'node:net';
import { multiaddr } from '@multiformats/multiaddr';
import { quote } from '../protocol/errors.js';
import { networkError } from './error-codes.js';
import { PEER_LIMITS } from './limits.js';
import type { PeerId } from './network.js';

export interface PeerAddress {
  /** A multiaddr up to its port. */
  place: string;
  peer?: PeerId;
}

export const LOOPBACK = '127.0.0.1';

const SHAPE = /^(\/(?:ip4|ip6|dns|dns4|dns6)\/[\w.:-]+\/tcp\/\d{1,5})(?:\/p2p\/(\w+))?\/?$/;

export function readPeerAddress(text: string): PeerAddress | undefined {
  const [, place, peer] = (text.length <= PEER_LIMITS.addressLength && SHAPE.exec(text)) || [];
  if (!place) return undefined;
  try {
    return { place: multiaddr(place).toString(), peer };
  } catch {
    return undefined;
  }
}

export function isMultiaddr(text: string): boolean {
  return readPeerAddress(text) !== undefined;
}

export function parsePeerAddress(text: string): PeerAddress {
  const address = readPeerAddress(text);
  if (address) return address;
  const examples = '/ip4/192.0.2.1/tcp/7500 or /dns4/node.example.org/tcp/7500';
  throw networkError('INVALID_PEER_ADDRESS', `${quote(text)} is not a multiaddr such as ${examples}.`);
}

export function formatPeerAddress({ place, peer }: PeerAddress): string {
  return peer ? `${place}/p2p/${peer}` : place;
}

export function isLoopback(address: string): boolean {
  return /^\/(ip4\/127\.[\d.]+|ip6\/::1|ip6\/::ffff:(127\.[\d.]+|7f\w\w:\w+)|dns[46]?\/localhost)\//.test(address);
}

export function placeOf(host: string, port: number): string {
  return `/${isIP(host) ? `ip${isIP(host)}` : 'dns'}/${host}/tcp/${port}`;
}

export function portOf(address: string): number {
  return Number(/\/tcp\/(\d+)/.exec(address)?.[1]);
}
