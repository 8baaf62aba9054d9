import { formatAmount } from '../../protocol/values/decimal.js';
import { readAsset, type Readable } from '../records.js';
import type { AssetView } from '../../shapes/views.js';

export function assetView(state: Readable, symbol: string): AssetView {
  const { decimals, issuer, mintable, supply_units } = readAsset(state, symbol);
  return { symbol, decimals, issuer, mintable, supply: formatAmount(BigInt(supply_units), decimals) };
}
