import type { NodeStatus } from '../../shapes/status.js';
import type { BlockView } from '../../shapes/views.js';
import { parseDuration } from '../../protocol/values/duration.js';
import type { Firing, Receipt } from '../../protocol/blocks/entries.js';
import { StipulaError } from '../../protocol/errors.js';
import { addDuration } from '../../protocol/values/time.js';
import { pause } from '../connection/backoff.js';
import type { Connection } from '../connection/connection.js';
import { invalidOption, OutcomeUnknownError } from '../errors.js';
import { perform, type SendOptions } from './submit.js';

export interface WarpParameters extends SendOptions {
  /** A duration such as `2h` or `3M`, or milliseconds. */
  by: string | number;
}

export type WarpReceipt = Receipt & { firings: Firing[] };

const POLL_MS = 25;

/**
 * Moves a development chain's clock forward, and returns once the deadlines that this made due have been settled.
 *
 * @example
 * const { firings } = await client.warp({ by: '2h' });
 */
export async function warp(connection: Connection, parameters: WarpParameters): Promise<WarpReceipt> {
  const { by, timeoutMs = connection.timeoutMs } = parameters;
  const byMs = typeof by === 'number' ? by : await lengthOf(connection, by);
  if (!(byMs >= 1)) throw invalidOption("A warp moves the chain's clock forward, by a millisecond or more.");
  const receipt = await perform(connection, { warp: { by_ms: byMs } }, [], parameters);
  try {
    const height = await settled(connection, timeoutMs);
    return { ...receipt, firings: await firingsBetween(connection, receipt.height + 1, height) };
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    const message = `The clock has moved, but the deadlines may not have been settled yet. ${error.message}`;
    throw new OutcomeUnknownError(receipt.request_id, { code: String(error.code), message });
  }
}

/** A month's length depends on when it starts. */
async function lengthOf(connection: Connection, text: string): Promise<number> {
  const duration = parseDuration(text);
  if (duration.months === 0) return duration.ms;
  const { time } = await connection.ask<NodeStatus>('/v1/status');
  return addDuration(time, duration) - time;
}

/** The height by which nothing that is due now is left. */
async function settled(connection: Connection, timeoutMs: number): Promise<number> {
  const deadline = performance.now() + timeoutMs;
  for (let nowMs; ; await pause(POLL_MS)) {
    const { time, next_deadline, height } = await connection.ask<NodeStatus>('/v1/status');
    nowMs ??= time;
    if (next_deadline === null || next_deadline > time) return height;
    // A series that is catching up is queued again at the time of each block, which may be later than `nowMs`.
    if (next_deadline > nowMs && next_deadline > (await connection.ask<BlockView>(`/v1/blocks/${height}`)).time)
      return height;
    if (performance.now() >= deadline) throw new StipulaError('TIMEOUT', 'Some are still due.');
  }
}

async function firingsBetween(connection: Connection, first: number, last: number): Promise<Firing[]> {
  const firings: Firing[] = [];
  for (let height = first; height <= last; height++) {
    const { entries } = await connection.withAnyNode(async (node) => {
      const block = await node.ask<BlockView>(`/v1/blocks/${height}`);
      const { header, certificate } = block;
      // A proven height is stored, so whoever reads next, through whichever node, sees these firings.
      if (!connection.verifies) connection.seen.prove(height);
      else if (header && certificate && height === last) {
        await node.vouch(async () => (await connection.proofs()).header(node, { header, certificate }));
      }
      return block;
    });
    firings.push(...entries.filter((entry) => entry.type === 'obligation'));
  }
  return firings;
}
