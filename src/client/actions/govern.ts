import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Actions } from '../../protocol/requests/request.js';
import type { Connection } from '../connection/connection.js';
import type { Signer } from '../signer.js';
import { perform, type SendOptions } from './submit.js';

export interface GovernParameters extends SendOptions {
  changes: Actions['governance'];
  /** A quorum of the validators' keys. Where each signs on its own machine, use `prepare`. */
  signers: readonly Signer[];
}

/**
 * Changes the chain's validators, members or protocol version.
 *
 * @example
 * await client.govern({ changes: { add_members: [{ address, may_issue: false }] }, signers: validators });
 */
export function govern(connection: Connection, parameters: GovernParameters): Promise<Receipt> {
  return perform(connection, { governance: parameters.changes }, parameters.signers, parameters);
}
