// The machine that decides whether a spender may break a seal. It shares nothing with the contract machine.
import { hexToBytes } from '@noble/hashes/utils.js';
import { sha256 } from '../protocol/encoding/hash.js';
import { SVM_LIMITS } from './limits.js';

export type SignatureCheck = (publicKeyHex: string, signatureHex: string) => boolean;

const PUSH = 'PUSH str ';

/** The standard lock. `keyHash` is the hex SHA-256 of the public key's 32 bytes. */
export function lockScript(keyHash: string): string {
  return `DUP\nSHA256\n${PUSH}${keyHash}\nEQUAL\nCHECKSIG`;
}

export function unlockScript(signatureHex: string, publicKeyHex: string): string {
  return `${PUSH}${signatureHex}\n${PUSH}${publicKeyHex}`;
}

function isHex(value: unknown): value is string {
  return typeof value === 'string' && value.length % 2 === 0 && /^[0-9a-f]+$/.test(value);
}

/** False where the script fails. Only CHECKSIG makes a bool, so nobody can push `true`. */
function step(line: string, stack: (string | boolean)[], checkSignature: SignatureCheck): boolean {
  if (line.startsWith(PUSH)) {
    const word = line.slice(PUSH.length);
    stack.push(word);
    return /^[!-~]+$/.test(word);
  }
  const top = stack.pop();
  if (top === undefined) return false;
  if (line === 'EQUAL') return stack.pop() === top;
  if (line === 'DUP') {
    stack.push(top, top);
  } else if (line === 'SHA256' && isHex(top)) {
    stack.push(sha256(hexToBytes(top)));
  } else {
    const signature = stack.pop();
    if (line !== 'CHECKSIG' || !isHex(top) || !isHex(signature)) return false;
    stack.push(checkSignature(top, signature));
  }
  return true;
}

function linesOf(script: string): string[] {
  return script.split('\n').filter((line) => line !== '');
}

/** Runs the spender's script, which may only push, then the lock. They hold when exactly one `true` is left. */
export function scriptsHold(unlock: string, lock: string, checkSignature: SignatureCheck): boolean {
  if (unlock.length > SVM_LIMITS.scriptLength || lock.length > SVM_LIMITS.scriptLength) return false;
  const stack: (string | boolean)[] = [];
  for (const line of linesOf(unlock)) {
    if (!line.startsWith(PUSH) || !step(line, stack, checkSignature)) return false;
  }
  for (const line of linesOf(lock)) {
    if (line === 'HALT') break;
    if (!step(line, stack, checkSignature)) return false;
  }
  return stack.length === 1 && stack[0] === true;
}
