// Ed25519 on libsodium: about 25 times faster than noble, with the same answers.
import sodium from 'sodium-native';
import type { SecretKey } from '../protocol/keys.js';
import type { SigningKey, Verifier } from '../protocol/signatures.js';

const scratch = { publicKey: Buffer.alloc(32), hash: Buffer.alloc(32), signature: Buffer.alloc(64) };

const fill = (buffer: Buffer, hex: string): boolean =>
  hex.length === 2 * buffer.length && buffer.write(hex, 'hex') === buffer.length;

export const sodiumVerify: Verifier = (publicKey, hash, signature) =>
  fill(scratch.publicKey, publicKey) &&
  fill(scratch.hash, hash) &&
  fill(scratch.signature, signature) &&
  sodium.crypto_sign_verify_detached(scratch.signature, scratch.hash, scratch.publicKey);

export function sodiumKey(secretKey: SecretKey): SigningKey {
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
