import { AssetGrouping } from '../../svm/load/asset-groups.js';
import type { AssetReference } from '../../svm/values/operand.js';
import type { Asset, AssetGroup, EventClause, FunctionClause, Holder } from './contract.js';
import type { Reporter } from '../diagnostic.js';
import { statementsIn } from './walk.js';

/** Which holders must hold one kind of asset. The loader's own grouping finds them, so the two cannot differ. */
export function groupAssets(
  assets: readonly Asset[],
  agreementEvents: readonly EventClause[],
  functions: readonly FunctionClause[],
  reporter: Reporter,
): AssetGroup[] {
  const grouping = new AssetGrouping();
  const references = new Map<Holder, AssetReference>();
  for (const asset of assets)
    references.set(asset, grouping.add({ type: 'asset', name: asset.name }, asset.name, asset.symbol));
  for (const parameter of functions.flatMap((clause) => clause.assetParameters)) {
    references.set(parameter, grouping.add({ type: 'parameter', name: parameter.name }, parameter.name, undefined));
  }
  const clauses = [...agreementEvents, ...functions.flatMap((clause) => [clause, ...clause.events])];
  for (const move of clauses.flatMap(({ body }) => statementsIn(body))) {
    if (move.kind !== 'move' || move.to.kind === 'party') continue;
    const [from, to] = [references.get(move.from), references.get(move.to)];
    const conflict = from && to && grouping.connect(from, to);
    if (!conflict) continue;
    const message = `${move.from.name} holds ${conflict.from}, but ${move.to.name} holds ${conflict.to}.`;
    reporter.error('ASSET_CONFLICT', move.span, message, 'A move cannot exchange one kind of asset for another.');
  }
  const groups = grouping.finish().map(({ symbol }): AssetGroup => ({ members: [], symbol }));
  for (const [holder, { group }] of references) groups[group]?.members.push(holder);
  return groups;
}
