import type { Address } from '../../protocol/keys/address.js';
import { formatAmount } from '../../protocol/values/decimal.js';
import { compare } from '../../protocol/encoding/order.js';
import { totalUnits, type Seal } from '../../protocol/requests/seals.js';
import type { StateReader } from '../../protocol/state/state.js';
import { readAsset, sealsOf } from '../records.js';
import type { AccountView, SealView } from '../../shapes/views.js';

const SEALS_SHOWN_PER_ASSET = 2_000;

export function accountView(state: StateReader, address: Address): AccountView {
  return accountOfSeals(address, sealsOf(state, address), (symbol) => readAsset(state, symbol).decimals);
}

export function accountOfSeals(
  address: Address,
  seals: readonly Seal[],
  decimalsOf: (symbol: string) => number,
): AccountView {
  const byAsset = new Map<string, Seal[]>();
  for (const seal of seals) {
    if (!byAsset.get(seal.asset)?.push(seal)) byAsset.set(seal.asset, [seal]);
  }
  const balances = new Map<string, string>();
  const shown: SealView[] = [];
  for (const [asset, held] of [...byAsset].sort(([a], [b]) => compare(a, b))) {
    const decimals = decimalsOf(asset);
    balances.set(asset, formatAmount(totalUnits(held), decimals));
    for (const { id, units } of held.sort(largestFirst).slice(0, SEALS_SHOWN_PER_ASSET)) {
      shown.push({ id, asset, amount: formatAmount(units, decimals) });
    }
  }
  return { address, balances: Object.fromEntries(balances), seals: shown, seal_count: seals.length };
}

function largestFirst(a: Seal, b: Seal): number {
  return compare(b.units, a.units) || compare(a.id, b.id);
}
