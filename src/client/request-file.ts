import { addressOf } from '../protocol/keys/address.js';
import type { ContractCode } from '../protocol/requests/contract.js';
import { protocolError } from '../protocol/error-codes.js';
import { namedSigners, requestId, type Envelope, type Message } from '../protocol/requests/request.js';
import type { AssetKind } from '../protocol/values/value.js';
import type { AssetProofs } from './proofs/asset-proofs.js';
import { jsonOf } from './json-input.js';
import { check, RULES } from './parameters.js';
import type { Signer } from './signer.js';

/** What lets a party read a request offline. It is not signed, so `describeRequest` checks it against the message. */
export interface Attachments {
  contract?: ContractCode;
  asset_kinds?: AssetKind[];
  /** Who issued those assets, proved from the chain id in the message. */
  asset_proofs?: AssetProofs;
  /** For a call, the message that made the instance. Its id is the instance's. */
  agreement?: Message;
}

/** A request as signed so far. As JSON, it is the file that travels between parties. */
export interface RequestFile extends Envelope {
  attachments?: Attachments;
}

/** Checks the shape of a stranger's file, as bytes, text or parsed. It does not check signatures or attachments. */
export async function readRequestFile(file: unknown): Promise<RequestFile> {
  const value = jsonOf(file);
  const { readRequest } = await import('../protocol/requests/request-checks.js');
  const { message, signatures } = readRequest(value);
  const { attachments } = value as RequestFile;
  return { message, signatures, ...(attachments && { attachments }) };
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
  const address = addressOf(publicKey);
  if (!message.governance && !namedSigners(message).includes(address)) {
    throw protocolError('UNEXPECTED_SIGNATURE', `The request does not name ${address}, so that key cannot sign it.`);
  }
  const signature = await signer.sign(requestId(message), request);
  const others = (request.signatures ?? []).filter(({ public_key }) => public_key !== publicKey);
  return { ...request, signatures: [...others, { public_key: publicKey, signature }] };
}
