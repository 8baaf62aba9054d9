import type { SealOrigin, SealTrace } from '../../shapes/views.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Connection } from '../connection/connection.js';
import { idInPath } from './queries.js';

const MOST_QUESTIONS = 100;

/**
 * Follows a seal back through change, merges and contracts to where its value was issued. This is the node's word;
 * `client.requestStatus` proves any step that has a `request_id`.
 *
 * @example
 * const { seals } = await client.traceSeal(account.seals[0].id);
 */
export async function traceSeal(connection: Connection, id: Hash): Promise<SealTrace> {
  const traced = new Map<Hash, SealOrigin>();
  const untraced = new Set([idInPath(id)]);
  let questions = 0;
  // A node follows only so many seals for one question. A set's iterator also visits what is added on the way.
  for (const next of untraced) {
    if (questions++ === MOST_QUESTIONS) break;
    const part = await connection.ask<SealTrace>(`/v1/seals/${idInPath(next)}/trace`);
    untraced.delete(next);
    for (const seal of part.seals) {
      traced.set(seal.id, seal);
      untraced.delete(seal.id);
    }
    for (const seal of part.untraced) if (!traced.has(seal)) untraced.add(seal);
  }
  return { seals: [...traced.values()], untraced: [...untraced] };
}
