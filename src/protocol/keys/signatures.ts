import type { PublicKey } from './address.js';
import type { Hash } from '../encoding/hash.js';
import { compare } from '../encoding/order.js';

/** An Ed25519 signature, as 128 hex digits. What is signed is always the 32 bytes of a hash. */
export type Signature = string;

/** Every verifier must accept exactly the signatures that libsodium does, or nodes would fork. */
export type Verifier = (publicKey: PublicKey, hash: Hash, signature: Signature) => boolean;

export interface SigningKey {
  publicKey: PublicKey;
  sign(hash: Hash): Signature;
}

export interface KeySignature {
  public_key: PublicKey;
  signature: Signature;
}

export function inKeyOrder(signatures: readonly KeySignature[]): KeySignature[] {
  return signatures.toSorted((a, b) => compare(a.public_key, b.public_key));
}
