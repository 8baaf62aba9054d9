import * as assert from 'uvu/assert';
import { checkedClauses } from './checked.js';

/** In the clauses, `// never` marks the unreachable ones and `// undecided` those in doubt. All others can run. */
export const verdictsIn = (test) => (name, clauses, options?) => {
  test(name, () => {
    const report = checkedClauses(clauses, options);
    const marked = (mark) =>
      report.source.split('\n').flatMap((text, place) => (text.endsWith(`// ${mark}`) ? [place + 1] : []));
    const lines = (list) => list.map(({ line }) => line);
    assert.equal(
      [lines(report.unreachable), lines(report.undecided)],
      [marked('never'), marked('undecided')],
      report.text,
    );
  });
};
