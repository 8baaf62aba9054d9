import { privateKeyFromRaw } from '@libp2p/crypto/keys';
import type { PrivateKey } from '@libp2p/interface';
import { peerIdFromPrivateKey } from '@libp2p/peer-id';
import { domainHash } from '../protocol/encoding/hash.js';
import { signingKey, type SecretKey } from '../protocol/keys/keys.js';
import type { PeerId } from './network.js';

/** Derived, so that an operator keeps one secret while the key that votes signs nothing for libp2p. */
export function transportKey(nodeKey: SecretKey): PrivateKey {
  // libp2p's own `generateKeyPairFromSeed` throws on Node 24.
  const seed = domainHash('transport-key', nodeKey);
  return privateKeyFromRaw(Buffer.from(seed + signingKey(seed).publicKey, 'hex'));
}

export function peerIdOf(nodeKey: SecretKey): PeerId {
  return peerIdFromPrivateKey(transportKey(nodeKey)).toString();
}
