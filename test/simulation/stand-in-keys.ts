// Signatures that cost one hash. Anybody could forge them, and no faulty node of the simulator does.
import { addressOf } from '../../src/protocol/keys/address.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';

/** As with Ed25519, one key can sign one hash in many ways: `variant` chooses among them. */
export function standInKey(name: string, variant = 0) {
  const publicKey = sha256(`key of ${name}`);
  const salt = String(variant).padStart(64, '0');
  const sign = (hash: string) => sha256(publicKey + hash + salt) + salt;
  return { name, publicKey, address: addressOf(publicKey), sign };
}

export type StandInKey = ReturnType<typeof standInKey>;

export function standInVerify(publicKey: string, hash: string, signature: string): boolean {
  return signature.startsWith(sha256(publicKey + hash + signature.slice(64)));
}
