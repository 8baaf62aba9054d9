// What a function may leave unspent in its asset parameters.
import type { FunctionClause, Holder, Statement } from './contract.js';
import type { Reporter } from '../diagnostic.js';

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
