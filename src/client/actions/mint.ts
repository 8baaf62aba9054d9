import { addressOf } from '../../protocol/keys/address.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Connection } from '../connection/connection.js';
import type { Signer } from '../signer.js';
import { perform, type SendOptions } from './submit.js';

export interface MintParameters extends SendOptions {
  symbol: string;
  amount: string;
  /** The asset's issuer, who gets the new amount. */
  signer: Signer;
}

/**
 * Adds to the supply of a mintable asset.
 *
 * @example
 * await client.mint({ symbol: 'GOLD', amount: '2.5', signer: alice });
 */
export function mint(connection: Connection, parameters: MintParameters): Promise<Receipt> {
  const { symbol, amount, signer } = parameters;
  return perform(connection, { mint: { issuer: addressOf(signer.publicKey), symbol, amount } }, [signer], parameters);
}
