import type { ProvenRecord } from '../../shapes/proofs.js';
import { protocolError } from '../../protocol/error-codes.js';
import type { Connection } from '../connection/connection.js';
import { RefusedError } from '../errors.js';
import { ProgressMeter, type ExportOptions } from '../proofs/record-progress.js';
import { checkIdentity, idInPath } from './queries.js';

/**
 * An instance's whole record with its proofs, checked as `verifyRecord` checks it.
 *
 * @example
 * await writeFile('rental.json', JSON.stringify(await client.exportRecord(instance), null, 2));
 */
export async function exportRecord(
  connection: Connection,
  instance: string,
  options: ExportOptions = {},
): Promise<ProvenRecord> {
  const { checkRecord } = await import('../proofs/check-record.js');
  const meter = new ProgressMeter('exportRecord', options);
  const { seen } = connection;
  return connection.withAnyNode(async (node) => {
    const floor = seen.height;
    const path = `/v1/proofs/instances/${idInPath(instance)}`;
    const onBytes = options.onProgress && ((count: number) => meter.fetched(count));
    const answer = await node.ask(path, { query: { format: options.format ?? 2 }, onBytes }).catch((error: unknown) => {
      // A node of release 1 has one format, and no parameter for it.
      if (error instanceof RefusedError && error.code === 'INVALID_PARAMETER') return node.ask(path, { onBytes });
      throw error;
    });
    return node.vouch(async () => {
      const record = await checkRecord(answer, seen.chainId ?? '', meter);
      const { height } = record.summary;
      checkIdentity(record.instance_id, instance);
      if (height < Math.max(floor, seen.storedHeight)) {
        throw protocolError('INVALID_PROOF', `It proves the old height ${height}.`);
      }
      seen.prove(height);
      return record;
    });
  });
}
