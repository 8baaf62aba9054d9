import type { NodeService } from '../node/service.js';
import { quorumOf } from '../protocol/blocks/block.js';
import { StipulaError } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import type { Request } from '../protocol/requests/request.js';
import { apiError } from './error-codes.js';
import { beforeSnapshot } from './ids.js';

/**
 * EXPIRED tells the sender to sign a new request. If the old one was applied in a block that this node lacks, both
 * would take effect, so such a node says what it lacks. Any other refusal is given back as it is.
 */
export function qualifyExpiry(node: NodeService, { message }: Request, refusal: unknown): unknown {
  if (!(refusal instanceof StipulaError) || refusal.code !== 'EXPIRED') return refusal;
  const { store } = node;
  const snapshot = store.firstHeight > 1 ? store.archive.certifiedHeader(store.firstHeight - 1) : undefined;
  if (snapshot && snapshot.header.time >= message.expires - LIMITS.expiryMs) {
    return beforeSnapshot(store, 'the blocks in which this request may have been applied before it expired');
  }
  if (message.expires <= store.head.time) return refusal;
  const { health, validators } = node.status();
  const hearsQuorum = validators.filter(({ live }) => live).length >= quorumOf(validators.length);
  if (health !== 'syncing' && hearsQuorum) return refusal;
  const cause = health === 'syncing' ? 'is catching up' : 'hears too few validators';
  return apiError(
    'HISTORY_UNAVAILABLE',
    `The request has expired. This node ${cause}, so it cannot tell whether it was applied. Ask another, or ask later.`,
  );
}
