import type { Address } from '../../protocol/keys/address.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Connection } from '../connection/connection.js';
import { perform, type SendOptions } from './submit.js';

export interface FaucetParameters extends SendOptions {
  account: Address;
  amount: string;
  symbol: string;
}

/**
 * Gives an account some of a mintable asset, on a development chain.
 *
 * @example
 * await client.faucet({ account, amount: '100', symbol: 'EUR' });
 */
export function faucet(connection: Connection, parameters: FaucetParameters): Promise<Receipt> {
  const { account, amount, symbol } = parameters;
  return perform(connection, { faucet: { account, amount, symbol } }, [], parameters);
}
