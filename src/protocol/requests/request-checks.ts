// This folder has a request's shape, its id, and the entry checks that need no state.
// Promises: every node judges these alike, so whoever relays a request that fails one is at fault.
// Relies on: a stranger's request going through `readRequest` first, and the costly `checkSignatures` last.
import * as z from 'zod';
import type { Address } from '../keys/address.js';
import { protocolError } from '../error-codes.js';
import { quote } from '../errors.js';
import type { Hash } from '../encoding/hash.js';
import { LIMITS } from '../limits.js';
import { envelopeSchema } from './request-schema.js';
import { namedSigners, toRequest, type Request } from './request.js';
import { parseWith } from '../encoding/schemas.js';
import type { Verifier } from '../keys/signatures.js';

let compiledSchema: typeof envelopeSchema | undefined;
let mayCompile = false;

/** For a node, which reads thousands of requests a second. It takes `eval`, which a page may not have. */
export function allowCompiledSchema(): void {
  mayCompile = true;
}

/** Checks shape and size, and drops attachments. It does not look at who signed. */
export function readRequest(value: unknown): Request {
  if (mayCompile) compiledSchema ??= z.compile(envelopeSchema);
  const { message, signatures = [] } = parseWith(
    compiledSchema ?? envelopeSchema,
    value,
    'INVALID_REQUEST',
    'The request',
  );
  const request = toRequest({ message, signatures });
  const limit = request.action === 'deploy' ? LIMITS.deployBytes : LIMITS.requestBytes;
  if (request.bytes > limit) {
    throw protocolError('REQUEST_TOO_LARGE', `The request has ${request.bytes} bytes; the limit is ${limit}.`);
  }
  return request;
}

export function checkChain({ message }: Request, chainId: Hash): void {
  if (message.chain_id !== chainId) {
    throw protocolError('WRONG_CHAIN', `The request is for chain ${quote(message.chain_id)}, but this is ${chainId}.`);
  }
}

/** Exactly those whom the message names have signed, so that a relay can spoil it by neither adding nor stripping. */
export function checkSigners(request: Request): void {
  const { signers } = request;
  const named = namedSigners(request.message);
  const missing = named.filter((address) => !signers.includes(address));
  if (missing.length > 0) {
    const who = missing.map((address) => describeSigner(request, address)).join(' and ');
    throw protocolError('MISSING_SIGNATURE', `The request lacks the signature of ${who}.`);
  }
  signers.forEach((address, index) => {
    if (signers[index - 1] === address) throw protocolError('UNEXPECTED_SIGNATURE', `${address} has signed twice.`);
    if (request.action !== 'governance' && !named.includes(address)) {
      throw protocolError('UNEXPECTED_SIGNATURE', `${address} has signed, but the request does not name that address.`);
    }
  });
}

/** The costly check, so it comes last. */
export function checkSignatures(request: Request, verify: Verifier): void {
  request.signatures.forEach(({ public_key, signature }, index) => {
    if (verify(public_key, request.id, signature)) return;
    const who = describeSigner(request, request.signers[index] ?? public_key);
    throw protocolError(
      'BAD_SIGNATURE',
      `The signature of ${who} does not match the message. A message that is changed must be signed again.`,
    );
  });
}

function describeSigner({ message }: Request, address: Address): string {
  const roles = Object.entries(message.agreement?.parties ?? {}).filter(([, party]) => party === address);
  return roles.length === 0 ? address : `${roles.map(([role]) => quote(role)).join(', ')} (${address})`;
}
