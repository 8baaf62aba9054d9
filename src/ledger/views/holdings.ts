import { formatAmount } from '../../protocol/values/decimal.js';
import { invariant } from '../../protocol/errors.js';
import type { InstanceRecord } from '../../protocol/state/state.js';
import { own, type AssetKind } from '../../protocol/values/value.js';
import type { Program } from '../../svm/program.js';
import type { Holding } from '../../shapes/views.js';

export function kindOfGroup({ kinds }: InstanceRecord, group: number): AssetKind {
  const kind = kinds[group];
  invariant(kind, 'an instance has a kind for each asset group');
  return kind;
}

export function holdingsOf(record: InstanceRecord, program: Program): Record<string, Holding> {
  return Object.fromEntries(
    program.assets.map(({ name, group }) => {
      const { symbol, decimals } = kindOfGroup(record, group);
      return [name, { asset: symbol, amount: formatAmount(BigInt(own(record.holding_units, name) ?? 0), decimals) }];
    }),
  );
}

export function fieldValuesOf({ fields }: InstanceRecord): Record<string, string> {
  return Object.fromEntries(Object.entries(fields).map(([name, { value }]) => [name, value]));
}
