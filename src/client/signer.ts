import { protocolError } from '../protocol/error-codes.js';
import { addressOf as addressOfKey, type Address, type PublicKey } from '../protocol/keys/address.js';
import {
  DEVELOPMENT_ADDRESSES,
  developmentSecretKey,
  type DevelopmentAccount,
} from '../protocol/keys/development-keys.js';
import { quote } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Signature } from '../protocol/keys/signatures.js';
import { namedSigners, requestId } from '../protocol/requests/request.js';
import { clientError } from './error-codes.js';
import type { RequestFile } from './request-file.js';
import { check, RULES } from './rules.js';

/** Whatever holds a key: this process, a browser extension, a hardware wallet. */
export interface Signer {
  /** Ed25519, as 64 lowercase hex digits. */
  readonly publicKey: PublicKey;
  /**
   * Signs the 32 bytes that `id` spells, and gives 128 lowercase hex digits. A wallet that asks its user should work
   * out `requestId(request.message)` for itself, and show `describeRequest(request)`.
   */
  sign(id: Hash, request: RequestFile): Promise<Signature>;
}

/** Any bytes hash to an address, so a key that was cut short would give one whose money nobody can spend. */
export function addressOf(publicKey: PublicKey): Address {
  check('A public key', publicKey, RULES.publicKey);
  return addressOfKey(publicKey);
}

/** For the 32-byte seed of RFC 8032, as 64 hex digits. */
export async function keySigner(secretKey: string): Promise<Signer> {
  if (!/^[0-9a-f]{64}$/i.test(secretKey))
    throw clientError('INVALID_KEY', 'A secret key is 64 hex digits, as `await generateSecretKey()` gives.');
  const key = (await import('../protocol/keys/keys.js')).signingKey(secretKey);
  return { publicKey: key.publicKey, sign: (id) => Promise.resolve(key.sign(id)) };
}

export async function generateSecretKey(): Promise<string> {
  return (await import('../protocol/keys/keys.js')).generateSecretKey();
}

/** Everybody knows these keys, so clients and nodes refuse them on any chain that is not for development. */
export async function developmentSigner(name: DevelopmentAccount): Promise<Signer> {
  if (!Object.hasOwn(DEVELOPMENT_ADDRESSES, name)) {
    const names = Object.keys(DEVELOPMENT_ADDRESSES).join(', ');
    throw clientError('INVALID_KEY', `${quote(String(name))} is not a development account. They are ${names}.`);
  }
  return keySigner(developmentSecretKey(name));
}

/**
 * Adds a signature, or replaces that signer's earlier one. It needs no node.
 *
 * @example
 * const signed = await signRequest(await readRequestFile(text), signer);
 */
export async function signRequest(request: RequestFile, signer: Signer): Promise<RequestFile> {
  check('The request', request, RULES.request);
  check('The signer', signer, RULES.signer);
  const { message } = request;
  const { publicKey } = signer;
  const address = addressOfKey(publicKey);
  if (!message.governance && !namedSigners(message).includes(address)) {
    throw protocolError('UNEXPECTED_SIGNATURE', `The request does not name ${address}, so that key cannot sign it.`);
  }
  const signature = await signer.sign(requestId(message), request);
  const others = (request.signatures ?? []).filter(({ public_key }) => public_key !== publicKey);
  return { ...request, signatures: [...others, { public_key: publicKey, signature }] };
}
