import type { Hash } from '../protocol/encoding/hash.js';
import type { Topic } from './network.js';

/** The one protocol that does not name a chain: a newcomer learns the chain through it. */
export const GENESIS_PROTOCOL = '/stipula/genesis/1';

export const linkProtocol = (chainId: Hash): string => `/stipula/${chainId}/link/1`;
export const gossipProtocol = (chainId: Hash): string => `/stipula/${chainId}/gossipsub/1`;
export const topicName = (chainId: Hash, topic: Topic): string => `/stipula/${chainId}/${topic}/1`;

/** The chain of a peer that speaks these protocols. */
export function chainAmong(protocols: string[]): Hash | undefined {
  return protocols.map((protocol) => /^\/stipula\/([0-9a-f]{64})\//.exec(protocol)?.[1]).find(Boolean);
}
