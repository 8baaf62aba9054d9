// A dry run of a request that has taken effect finds its seals spent and its step stale. That reads as if nothing was
// paid, and invites a second payment.
import type { Hash } from '../../protocol/encoding/hash.js';
import type { RequestStatus } from '../../shapes/entries.js';
import { RefusedError } from '../errors.js';
import type { Client } from '../interface.js';

/**
 * What to say in place of the dry run. Undefined if the request is unknown, failed or expired, and so has paid nothing.
 * Ask after the dry run and before showing it, so that a block between the two questions cannot hide the receipt.
 */
export async function earlierSending(
  client: Client,
  id: Hash,
): Promise<{ request: RequestStatus; words: string } | undefined> {
  const request = await client.requestStatus(id).catch((error: unknown) => {
    if (!(error instanceof RefusedError && error.code === 'UNKNOWN_REQUEST')) throw error;
  });
  if (!request || request.status === 'failed' || request.status === 'expired') return undefined;
  const where = 'height' in request ? `in block ${request.height}` : 'pending';
  const words =
    request.status === 'applied'
      ? `Request ${id} was already applied, ${where}. Do not write it again: a new request would be a second one.`
      : `Request ${id} was already sent, and is ${where}. Do not write it again before you have seen its receipt.`;
  return { request, words };
}
