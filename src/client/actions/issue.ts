import { addressOf } from '../../protocol/keys/address.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Connection } from '../connection/connection.js';
import type { Signer } from '../signer.js';
import { perform, type SendOptions } from './submit.js';

export interface IssueParameters extends SendOptions {
  symbol: string;
  /** All of it goes to the signer. */
  supply: string;
  decimals: number;
  /** Whether the signer may add to the supply later. */
  mintable?: boolean;
  signer: Signer;
}

/**
 * Makes a new asset.
 *
 * @example
 * await client.issue({ symbol: 'BIKE', supply: '1', decimals: 0, signer: alice });
 */
export function issue(connection: Connection, parameters: IssueParameters): Promise<Receipt> {
  const { symbol, supply, decimals, mintable, signer } = parameters;
  const action = { issue: { issuer: addressOf(signer.publicKey), symbol, supply, decimals, mintable } };
  return perform(connection, action, [signer], parameters);
}
