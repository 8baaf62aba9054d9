import { ed25519, ED25519_TORSION_SUBGROUP } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { createHash } from 'node:crypto';
import { sha256 } from '../../src/protocol/encoding/hash.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** Small-order, mixed-order and non-canonical signatures, on which Ed25519 libraries disagree. */
export function* edgeSignatures() {
  const { Point } = ed25519;
  const { ORDER } = Point.Fn;
  const torsion = ED25519_TORSION_SUBGROUP.map((point) => Point.fromHex(point));
  const nonCanonical = ['01' + '00'.repeat(30) + '80', 'ee' + 'ff'.repeat(30) + '7f', 'ed' + 'ff'.repeat(31)];
  const encodings = (scalar) => [
    ...torsion.map((point) => Point.BASE.multiplyUnsafe(scalar).add(point).toHex()),
    ...(scalar === 0n ? nonCanonical : []),
  ];
  for (const [a, r] of [
    [7n, 11n],
    [0n, 11n],
    [7n, 0n],
    [0n, 0n],
  ]) {
    for (const publicKey of encodings(a)) {
      for (const commitment of encodings(r)) {
        const hash = sha256(publicKey + commitment);
        const k = bytesToNumberLE(
          createHash('sha512')
            .update(commitment + publicKey + hash, 'hex')
            .digest(),
        );
        for (const overflow of [0n, ORDER]) {
          const signature = commitment + hex(numberToBytesLE(((r + k * a) % ORDER) + overflow, 32));
          yield { publicKey, hash, signature, hasSmallOrder: a * r === 0n };
        }
      }
    }
  }
}
