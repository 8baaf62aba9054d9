// This folder turns values into the text that is hashed and signed.
// Promises: equal values have one text, in whatever order their members came.
// Relies on: callers hashing a value as `canonicalJson`, and giving any number that is no safe integer as text.
import { sha256 as portableSha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';

/** SHA-256, as 64 lowercase hex digits. */
export type Hash = string;

// Looked up, not imported, so that this module also loads in a browser. It is several times faster than noble.
const nativeHash = globalThis.process?.getBuiltinModule?.('node:crypto').hash;

/** Text is hashed as UTF-8. */
export function sha256(data: string | Uint8Array): Hash {
  if (nativeHash) return nativeHash('sha256', data, 'hex');
  return bytesToHex(portableSha256(typeof data === 'string' ? utf8ToBytes(data) : data));
}

/** Each kind of thing hashes under its own prefix, so that a hash or signature for one is never valid for another. */
export function domainHash(domain: string, text: string): Hash {
  return sha256(`stipula/${domain}/v1\n${text}`);
}

export const ZERO_HASH: Hash = '0'.repeat(64);

export function isHash(value: unknown): value is Hash {
  return typeof value === 'string' && /^[0-9a-f]{64}$/.test(value);
}
