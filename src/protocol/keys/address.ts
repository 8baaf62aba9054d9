import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { bech32m } from '@scure/base';
import { protocolError } from '../error-codes.js';
import { quote } from '../errors.js';
import { sha256, type Hash } from '../encoding/hash.js';

/** The SHA-256 of a public key, in lowercase bech32m with the prefix `stp`. */
export type Address = string;

/** An Ed25519 public key, as 64 hex digits. */
export type PublicKey = string;

const PREFIX = 'stp';
const SHAPE = /^stp1[02-9ac-hj-np-z]{58}$/;
const REMEMBERED = 50_000;

/** A bech32 checksum costs a good part of a signature, and the same accounts come again and again. */
function remembering<T>(compute: (input: string) => T): (input: string) => T {
  const known = new Map<string, T>();
  return (input) => {
    let output = known.get(input);
    if (output === undefined) {
      if (known.size >= REMEMBERED) known.clear();
      known.set(input, (output = compute(input)));
    }
    return output;
  };
}

export const addressOf = remembering((publicKey: PublicKey): Address => {
  return bech32m.encode(PREFIX, bech32m.toWords(hexToBytes(sha256(hexToBytes(publicKey)))));
});

const decode = remembering((address): Hash | null => {
  const words = bech32m.decodeUnsafe(address)?.words;
  const bytes = words && bech32m.fromWordsUnsafe(words);
  return bytes ? bytesToHex(bytes) : null;
});

export function isAddress(text: string): boolean {
  return SHAPE.test(text) && decode(text) !== null;
}

/** The hash that a seal's lock script holds. Throws INVALID_ADDRESS. */
export function keyHashOf(address: Address): Hash {
  const hash = SHAPE.test(address) ? decode(address) : null;
  if (hash === null) throw protocolError('INVALID_ADDRESS', `${quote(address)} ${whyNotAnAddress(address)}.`);
  return hash;
}

export function whyNotAnAddress(text: string): string {
  return SHAPE.test(text)
    ? 'is not an address: its checksum fails, so a character was mistyped'
    : 'is not an address, which is stp1 and 58 lowercase letters and digits';
}
