// Ed25519 in plain JavaScript, for clients and browsers. Nodes use libsodium.
import { ed25519 } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, equalBytes } from '@noble/curves/utils.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, hexToBytes } from '@noble/hashes/utils.js';
import type { SigningKey, Verifier } from './signatures.js';

/** The 32-byte seed of RFC 8032, as 64 hex digits. */
export type SecretKey = string;

export function generateSecretKey(): SecretKey {
  return bytesToHex(ed25519.utils.randomSecretKey());
}

export function signingKey(secretKey: SecretKey): SigningKey {
  const secret = hexToBytes(secretKey);
  return {
    publicKey: bytesToHex(ed25519.getPublicKey(secret)),
    sign: (hash) => bytesToHex(ed25519.sign(hexToBytes(hash), secret)),
  };
}

const { Point } = ed25519;

/** noble's own `verify` uses the cofactored equation, and so accepts signatures that libsodium refuses. */
export const verifySignature: Verifier = (publicKey, hash, signature) => {
  try {
    const [keyBytes, signatureBytes] = [hexToBytes(publicKey), hexToBytes(signature)];
    if (signatureBytes.length !== 64) return false;
    const rBytes = signatureBytes.subarray(0, 32);
    const s = bytesToNumberLE(signatureBytes.subarray(32));
    const [a, r] = [Point.fromBytes(keyBytes, false), Point.fromBytes(rBytes, false)];
    if (s >= Point.Fn.ORDER || a.isSmallOrder() || r.isSmallOrder()) return false;
    const k = bytesToNumberLE(sha512(concatBytes(rBytes, keyBytes, hexToBytes(hash)))) % Point.Fn.ORDER;
    return equalBytes(Point.BASE.multiplyUnsafe(s).subtract(a.multiplyUnsafe(k)).toBytes(), rBytes);
  } catch {
    // Not hex, or not the canonical encoding of a point.
    return false;
  }
};
