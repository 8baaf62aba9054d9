import { generateKeyPairFromSeed } from '@libp2p/crypto/keys';
import type { PrivateKey } from '@libp2p/interface';
import { peerIdFromPrivateKey } from '@libp2p/peer-id';
import { domainHash } from '../protocol/hash.js';
import type { SecretKey } from '../protocol/keys.js';
import type { PeerId } from './network.js';

/** Derived, so that an operator keeps one secret while the key that votes signs nothing for libp2p. */
export function transportKey(nodeKey: SecretKey): Promise<PrivateKey> {
  return generateKeyPairFromSeed('Ed25519', Buffer.from(domainHash('transport-key', nodeKey), 'hex'));
}

export async function peerIdOf(nodeKey: SecretKey): Promise<PeerId> {
  return peerIdFromPrivateKey(await transportKey(nodeKey)).toString();
}
