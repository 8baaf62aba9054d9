import { DEVELOPMENT_ADDRESSES } from '../protocol/keys/development-keys.js';
import { DEFAULT_CHAIN_LIMITS, GENESIS_FORMAT, PROTOCOL_VERSION, type Genesis } from '../protocol/blocks/genesis.js';
import type { Validator } from '../protocol/encoding/schemas.js';

/** A chain on which alice, bob, carol and dave start with 1000.00 each of EUR and USD. */
export function developmentGenesis(validators: Validator[], timeMs: number): Genesis {
  const { bank, ...accounts } = DEVELOPMENT_ADDRESSES;
  const balances = Object.values(accounts).map((address) => ({ address, amount: '1000.00' }));
  return {
    format: GENESIS_FORMAT,
    name: 'devnet',
    protocol_version: PROTOCOL_VERSION,
    time: timeMs,
    development: true,
    validators,
    peers: [],
    access: { requests: 'anyone', issue: 'anyone' },
    members: [],
    assets: ['EUR', 'USD'].map((symbol) => ({ symbol, decimals: 2, issuer: bank, mintable: true, balances })),
    limits: { ...DEFAULT_CHAIN_LIMITS },
  };
}
