// Functions that need no node. What they rest on is heavy, and is loaded when they are first called.
import type { ProvenRecord } from '../shapes/proofs.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { ProgressMeter, type RecordOptions } from './proofs/record-progress.js';
import type { RequestFacts } from './describe/request-facts.js';
import type { RequestFile } from './request-file.js';
import { check, RULES } from './rules.js';

/**
 * Checks an exported record, as bytes, text or parsed, from the chain's id alone. It throws if anything in it was
 * altered or added, or a step was dropped. It cannot tell whether a failed call was left out.
 *
 * @example
 * const { summary, history } = await verifyRecord(await readFile('rental.json', 'utf8'), chainId);
 */
export async function verifyRecord(record: unknown, chainId: Hash, options: RecordOptions = {}): Promise<ProvenRecord> {
  check('The chain id', chainId, RULES.text);
  return (await import('./proofs/check-record.js')).checkRecord(
    record,
    chainId,
    new ProgressMeter('verifyRecord', options),
  );
}

/**
 * What signing a request would mean. Of its attachments, only what the signed message vouches for is used.
 *
 * @example
 * const { summary, terms, concerns } = await describeRequest(await readRequestFile(text));
 */
export async function describeRequest(request: RequestFile): Promise<RequestFacts> {
  check('The request', request, RULES.request);
  return (await import('./describe/describe-request.js')).factsOf(request);
}
