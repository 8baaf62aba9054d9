// Takes several ways through a statement as one.
import { atLeast, type Constraint, positive } from '../linear/constraint.js';
import { implies, type Region } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import type { Branch } from './branch.js';

interface Way {
  cells: readonly Linear[];
  region: Region;
}

/**
 * Cells that cover each of the ways, which all went on from `branch`. Where they differ, a cell gets a new unknown. That
 * keeps its sign, and its order to what any of the ways left there, so that a cap or a floor is not forgotten.
 */
export function mergedCells(ways: readonly Way[], branch: Branch): Linear[] {
  const { nextUnknown, work } = branch;
  const isShared = ({ terms }: Linear): boolean => terms.every(({ unknown }) => unknown < nextUnknown);
  return (ways[0]?.cells ?? []).map((first, place) => {
    const forms = ways.map(({ cells }) => cells[place] ?? first);
    if (forms.every(({ key }) => key === first.key) && isShared(first)) return first;
    const marks = new Map([Linear.ZERO, ...forms.filter(isShared)].map((form) => [form.key, form]));
    const claims = [...marks.values()].flatMap((mark) => [
      (form: Linear): Constraint => atLeast(form, mark),
      (form: Linear): Constraint => atLeast(mark, form),
    ]);
    const common = [positive, ...claims].filter((claim) =>
      ways.every(({ cells, region }) => implies(region, claim(cells[place] ?? first), work)),
    );
    const merged = branch.fresh();
    branch.require(common.map((claim) => claim(merged)));
    return merged;
  });
}
