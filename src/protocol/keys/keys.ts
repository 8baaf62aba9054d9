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

type CurvePoint = typeof Point.BASE;

/** A table takes as long to make as some twenty checks, and about a megabyte. */
const TABLES = { afterUses: 24, most: 32, windowBits: 8 };

const decodeKey = (publicKey: string): CurvePoint => Point.fromBytes(hexToBytes(publicKey), false);

/** noble's own `verify` uses the cofactored equation, and so accepts signatures that libsodium refuses. */
function verifierWith(pointOf: typeof decodeKey): Verifier {
  return (publicKey, hash, signature) => {
    try {
      const [keyBytes, signatureBytes] = [hexToBytes(publicKey), hexToBytes(signature)];
      if (signatureBytes.length !== 64) return false;
      const rBytes = signatureBytes.subarray(0, 32);
      const s = bytesToNumberLE(signatureBytes.subarray(32));
      const a = pointOf(publicKey);
      if (s >= Point.Fn.ORDER || a.isSmallOrder()) return false;
      const k = bytesToNumberLE(sha512(concatBytes(rBytes, keyBytes, hexToBytes(hash)))) % Point.Fn.ORDER;
      const r = Point.BASE.multiplyUnsafe(s).subtract(a.multiplyUnsafe(k));
      return equalBytes(r.toBytes(), rBytes) && !r.isSmallOrder();
    } catch {
      // Not hex, or not the canonical encoding of a point.
      return false;
    }
  };
}

export const verifySignature: Verifier = verifierWith(decodeKey);

/** The same verdicts, several times sooner where a few keys sign again and again. It keeps every key that it meets. */
export function repeatVerifier(): Verifier {
  const keys = new Map<string, { point: CurvePoint; uses: number }>();
  let tables = 0;
  return verifierWith((publicKey) => {
    const key = keys.get(publicKey) ?? { point: decodeKey(publicKey), uses: 0 };
    keys.set(publicKey, key);
    if (++key.uses === TABLES.afterUses && tables++ < TABLES.most) key.point.precompute(TABLES.windowBits);
    return key.point;
  });
}
