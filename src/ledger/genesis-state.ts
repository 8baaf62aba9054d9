import { parseAmount } from '../protocol/values/decimal.js';
import { chainIdOf, type Genesis } from '../protocol/blocks/genesis.js';
import { STATE_KEYS, type AssetRecord, type ChainRecord, type StateWrites } from '../protocol/state/state.js';
import { raiseSupply } from './assets.js';
import { Draft } from './draft.js';
import { Purse } from './purse.js';

/** The state before the first block. Throws for a balance that its asset cannot hold. */
export function genesisState(genesis: Genesis): StateWrites {
  const draft = new Draft({ get: () => undefined });
  const chain: ChainRecord = { chain_id: chainIdOf(genesis), protocol_version: genesis.protocol_version, warp_ms: 0 };
  draft.put(STATE_KEYS.chain, chain);
  draft.put(STATE_KEYS.validators, genesis.validators);
  for (const member of genesis.members) draft.put(STATE_KEYS.member(member.address), member);
  for (const { balances, ...description } of genesis.assets) {
    const asset: AssetRecord = { ...description, supply_units: '0' };
    const purse = new Purse(draft, `${chain.chain_id}/${asset.symbol}`);
    let supply = 0n;
    for (const { address, amount } of balances) {
      const units = parseAmount(amount, asset);
      purse.give(address, { kind: asset, units }, 'issue');
      supply += units;
    }
    raiseSupply(draft, asset, supply);
  }
  return draft.writes;
}
