// Which functions of one name are sure to compete for a call.
import type { AssetParameter, FunctionClause, Party } from '../../language/check/contract.js';
import type { Layout } from './layout.js';
import { variablesIn } from './uses.js';

export function callersOf({ callers }: FunctionClause, { contract }: Layout): readonly Party[] {
  return callers.length > 0 ? callers : contract.parties;
}

/** The earlier functions that take, in this state, every request that `clause` takes. */
export function rivalsOf(clause: FunctionClause, state: string, layout: Layout): FunctionClause[] {
  return layout.flow
    .overloadsBefore(clause)
    .filter((rival) => (rival.from.length === 0 || rival.from.includes(state)) && takesTheSame(rival, clause, layout));
}

function takesTheSame(rival: FunctionClause, clause: FunctionClause, layout: Layout): boolean {
  const tested = new Set(rival.guard && variablesIn(rival.guard));
  const types = new Map(clause.parameters.map(({ name, type }) => [name, type]));
  const payments = new Map(clause.assetParameters.map((each) => [each.name, each]));
  return (
    rival.parameters.length === types.size &&
    rival.assetParameters.length === payments.size &&
    rival.parameters.every((each) =>
      each.type === 'open' && !tested.has(each) ? types.has(each.name) : types.get(each.name) === each.type,
    ) &&
    rival.assetParameters.every((each) => areOneKind(each, payments.get(each.name), layout))
  );
}

/** An agreement names both by the same `function.parameter`, so only another member of a group can part them. */
function areOneKind(a: AssetParameter, b: AssetParameter | undefined, layout: Layout): boolean {
  if (!b) return false;
  const [first, second] = [a, b].map((each) => layout.contract.groups[layout.groupOf(each)]);
  if (first === second || (first?.symbol !== undefined && first.symbol === second?.symbol)) return true;
  return first?.members.length === 1 && second?.members.length === 1;
}
