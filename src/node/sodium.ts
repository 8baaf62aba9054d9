// Ed25519 on libsodium: about 25 times faster than noble, with the same answers. Its binary is not built for every
// system and needs glibc 2.33, so where it does not load, noble stands in.
import { createRequire } from 'node:module';
import type Sodium from 'sodium-native';
import { messageOf } from '../protocol/errors.js';
import { signingKey, verifySignature, type SecretKey } from '../protocol/keys/keys.js';
import type { SigningKey, Verifier } from '../protocol/keys/signatures.js';

function load(): { sodium?: typeof Sodium; failure?: string } {
  try {
    return { sodium: createRequire(import.meta.url)('sodium-native') as typeof Sodium };
  } catch (error) {
    // The system's own complaint is the cause, and lines after the first list the places that were searched.
    const [reason] = messageOf((error instanceof Error && error.cause) || error).split('\n');
    return { failure: reason || 'none was given' };
  }
}

const { sodium, failure } = load();

/** Why noble stands in, if it does. */
export const sodiumFailure = failure;

const scratch = { publicKey: Buffer.alloc(32), hash: Buffer.alloc(32), signature: Buffer.alloc(64) };

/** `write` looks only at a character's low byte, and would take "š" for "a". */
const fill = (buffer: Buffer, hex: string): boolean =>
  hex.length === 2 * buffer.length &&
  Buffer.byteLength(hex) === hex.length &&
  buffer.write(hex, 'hex') === buffer.length;

export const sodiumVerify: Verifier = (publicKey, hash, signature) =>
  fill(scratch.publicKey, publicKey) &&
  fill(scratch.hash, hash) &&
  fill(scratch.signature, signature) &&
  (sodium
    ? sodium.crypto_sign_verify_detached(scratch.signature, scratch.hash, scratch.publicKey)
    : verifySignature(publicKey, hash, signature));

export function sodiumKey(secretKey: SecretKey): SigningKey {
  if (!sodium) return signingKey(secretKey);
  const [publicKey, expanded] = [Buffer.alloc(32), Buffer.alloc(64)];
  sodium.crypto_sign_seed_keypair(publicKey, expanded, Buffer.from(secretKey, 'hex'));
  return {
    publicKey: publicKey.toString('hex'),
    sign(hash) {
      sodium.crypto_sign_detached(scratch.signature, Buffer.from(hash, 'hex'), expanded);
      return scratch.signature.toString('hex');
    },
  };
}
