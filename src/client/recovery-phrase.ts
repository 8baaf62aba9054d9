// BIP-39 words to an Ed25519 key, by SLIP-10.
import { bytesToHex } from '@noble/hashes/utils.js';
import { generateMnemonic, mnemonicToSeedSync, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { HDKey } from 'micro-key-producer/slip10.js';
import { StipulaError } from '../protocol/errors.js';
import type { SecretKey } from '../protocol/keys/keys.js';

/** "STP" in ASCII. It is not registered in SLIP-44. */
const COIN_TYPE = 0x535450;
const WORD_COUNTS = [12, 15, 18, 21, 24];

export function derivationPath(account = 0): string {
  return `m/44'/${COIN_TYPE}'/${account}'/0'`;
}

export function newRecoveryPhrase(): string {
  return generateMnemonic(wordlist, 256);
}

/** Case, spacing and numbering are free. An error gives a word's place, never the word. */
export function secretKeyOfPhrase(text: string, account = 0): SecretKey {
  const words = text.toLowerCase().match(/\p{L}+/gu) ?? [];
  const refuse = (cause: string): Error =>
    new StipulaError('BAD_RECOVERY_PHRASE', `${cause} Check the words and try again.`);
  if (!WORD_COUNTS.includes(words.length)) {
    throw refuse(`A recovery phrase has 12, 15, 18, 21 or 24 words, and this has ${words.length}.`);
  }
  const unknown = words.findIndex((word) => !wordlist.includes(word));
  if (unknown >= 0) throw refuse(`Word ${unknown + 1} is not in the English list of BIP-39.`);
  const mnemonic = words.join(' ');
  if (!validateMnemonic(mnemonic, wordlist)) throw refuse('The checksum fails, so a word is wrong or out of order.');
  return bytesToHex(HDKey.fromMasterSeed(mnemonicToSeedSync(mnemonic)).derive(derivationPath(account)).privateKey);
}
