import type { DryRun } from '../../ledger/dry-run.js';
import type { AtHeight } from '../../shapes/views.js';
import type { Message } from '../../protocol/requests/request.js';
import type { Connection } from '../connection/connection.js';

export type Simulation = AtHeight<DryRun>;

/**
 * What the request would do, alone in the next block. A failure is in the receipt, and is not thrown. Signatures are
 * not sent, so the node cannot submit the request.
 *
 * @example
 * const { receipt } = await client.simulate(await client.prepareCall({ instance, function: 'end', caller }));
 */
export function simulate(connection: Connection, { message }: { message: Message }): Promise<Simulation> {
  return connection.ask('/v1/simulate', { body: { message } });
}
