import type { ContractCode } from '../protocol/requests/contract.js';
import type { Envelope, Message } from '../protocol/requests/request.js';
import type { AssetKind } from '../protocol/values/value.js';
import type { AssetProofs } from './proofs/asset-proofs.js';
import { jsonOf } from './json-input.js';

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
