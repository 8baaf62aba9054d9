// EXPIRED tells the sender to sign a new request. If the old one was applied, or still is, both would take effect. So a
// node says it only when it is final, and otherwise says what it cannot tell.
import type { NodeService } from '../node/service.js';
import { quorumOf } from '../protocol/blocks/block.js';
import { LIMITS } from '../protocol/limits.js';
import { apiError } from './error-codes.js';
import { beforeSnapshot } from './ids.js';

/** Why this node cannot vouch that a request with this expiry was never applied and never will be, if it cannot. */
export function doubtOfExpiry(node: NodeService, expires: number): Error | undefined {
  const { store } = node;
  const snapshot = store.firstHeight > 1 ? store.archive.certifiedHeader(store.firstHeight - 1) : undefined;
  if (snapshot && snapshot.header.time >= expires - LIMITS.expiryMs) {
    return beforeSnapshot(store, 'the blocks in which this request may have been applied before it expired');
  }
  if (expires <= node.horizonMs()) return undefined;
  const cause = obstacleOf(node) ?? 'has yet to see the validators pass that time';
  return apiError(
    'HISTORY_UNAVAILABLE',
    `The request has expired. This node ${cause}, so it cannot tell whether it was applied. Ask another, or ask later.`,
  );
}

/** A block may still take a request that has only just expired. Within seconds either one has, or none can. */
export function isSoonFinal(node: NodeService, expires: number): boolean {
  return expires > node.horizonMs() && !obstacleOf(node);
}

function obstacleOf(node: NodeService): string | undefined {
  const { health, validators } = node.status();
  if (health === 'syncing') return 'is catching up';
  const hearsQuorum = validators.filter(({ live }) => live).length >= quorumOf(validators.length);
  return hearsQuorum ? undefined : 'hears too few validators';
}
