// Which holders must hold one kind of asset, and what a function may leave unspent.
import type { Asset, AssetGroup, FunctionClause, Holder, Statement } from './contract.js';
import type { Reporter } from './diagnostic.js';
import { statementsIn } from './walk.js';

export function groupAssets(
  assets: readonly Asset[],
  functions: readonly FunctionClause[],
  reporter: Reporter,
): AssetGroup[] {
  const holders: Holder[] = [...assets, ...functions.flatMap((clause) => clause.assetParameters)];
  const groupOf = new Map<Holder, AssetGroup>(
    holders.map((holder) => [
      holder,
      { members: [holder], symbol: holder.kind === 'asset' ? holder.symbol : undefined },
    ]),
  );
  const clauses = functions.flatMap((clause) => [clause, ...clause.events]);
  for (const move of clauses.flatMap(({ body }) => statementsIn(body))) {
    if (move.kind !== 'move' || move.to.kind === 'party') continue;
    const [from, to] = [groupOf.get(move.from), groupOf.get(move.to)];
    if (!from || !to || from === to) continue;
    if (from.symbol !== undefined && to.symbol !== undefined && from.symbol !== to.symbol) {
      const message = `${move.from.name} holds ${from.symbol}, but ${move.to.name} holds ${to.symbol}.`;
      reporter.error('ASSET_CONFLICT', move.span, message, 'A move cannot exchange one kind of asset for another.');
    } else {
      merge(from, to, groupOf);
    }
  }
  const order = new Map(holders.map((holder, index) => [holder, index]));
  const groups = [...new Set(groupOf.values())];
  for (const { members } of groups) members.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
  return groups;
}

function merge(first: AssetGroup, second: AssetGroup, groupOf: Map<Holder, AssetGroup>): void {
  const [smaller, larger] = first.members.length < second.members.length ? [first, second] : [second, first];
  larger.symbol ??= smaller.symbol;
  for (const member of smaller.members) {
    larger.members.push(member);
    groupOf.set(member, larger);
  }
}

export function warnOfReturnedAssets(clause: FunctionClause, reporter: Reporter): void {
  const emptied = outcome(clause.body);
  for (const parameter of clause.assetParameters) {
    if (emptied.get(parameter)) continue;
    const message = `${clause.name} may leave something in ${parameter.name}, which then goes back to the caller.`;
    reporter.warn(
      'ASSET_RETURNED',
      parameter.span,
      message,
      `To keep it all, end with ${parameter.name} -o an asset or party.`,
    );
  }
}

/** True for a holder that every path leaves empty, false for one that some path fills. Others are as they were. */
function outcome(body: readonly Statement[]): Map<Holder, boolean> {
  const emptied = new Map<Holder, boolean>();
  for (const statement of body) {
    if (statement.kind === 'move' && statement.from !== statement.to) {
      if (!statement.amount) emptied.set(statement.from, true);
      if (statement.to.kind !== 'party') emptied.set(statement.to, false);
    } else if (statement.kind === 'if') {
      const paths = [...statement.branches.map((branch) => branch.body), statement.otherwise].map(outcome);
      for (const holder of paths[0]?.keys() ?? [])
        if (paths.every((path) => path.get(holder))) emptied.set(holder, true);
      for (const path of paths) for (const [holder, isEmpty] of path) if (!isEmpty) emptied.set(holder, false);
    }
  }
  return emptied;
}
