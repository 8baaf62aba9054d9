import type { ProvenRecord } from '../../ledger/views/proofs.js';
import { protocolError } from '../../protocol/error-codes.js';
import type { Connection } from '../connection.js';
import { checkIdentity, idInPath } from './queries.js';

/**
 * An instance's whole record with its proofs, checked as `verifyRecord` checks it.
 *
 * @example
 * await writeFile('rental.json', JSON.stringify(await client.exportRecord(instance), null, 2));
 */
export async function exportRecord(connection: Connection, instance: string): Promise<ProvenRecord> {
  const { checkRecord } = await import('../check-record.js');
  const { seen } = connection;
  return connection.withAnyNode(async (node) => {
    const floor = seen.height;
    const answer = await node.ask(`/v1/proofs/instances/${idInPath(instance)}`);
    return node.vouch(() => {
      const record = checkRecord(answer, seen.chainId ?? '');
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
