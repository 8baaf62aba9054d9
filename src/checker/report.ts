// What the analysis reports. It is plain JSON, and `stipula check --json` prints it as it is.
import type { Diagnostic } from '../language/diagnostic.js';

/** `line` and `column` are where the clause starts. `name` is a function's, or an event's name on the ledger. */
export interface ClausePlace {
  line: number;
  column: number;
  kind: 'function' | 'event';
  name: string;
  /** Its place among the `functions` or the `obligations` of the contract's interface. */
  index: number;
}

export interface Story {
  /** It was replayed on the ledger, and what it shows was then proved of that very instance. */
  certain: boolean;
  /** The shortest way there that was found, in sentences. */
  story: string[];
  /** The same as the text of a scenario file. Null unless it is certain. */
  scenario: string | null;
}

export interface Lock extends Story {
  asset: string;
  state: string;
}

export interface Stall extends Lock {
  /** Who paid it in, and who alone can move. */
  owners: string[];
  held_up_by: string[];
}

export interface Findings {
  diagnostics: Diagnostic[];
  unreachable: (ClausePlace & { reason: string })[];
  undecided: (ClausePlace & { reason: string })[];
  /** Clauses that can run only if the agreed values meet each of `requires`, such as `t1 <= t2`. */
  conditions: (ClausePlace & { requires: string[] })[];
  locked: Lock[];
  stalled: Stall[];
  /** States that no run enters. */
  unreachable_states: string[];
}

export function noFindings(): Findings {
  return {
    diagnostics: [],
    unreachable: [],
    undecided: [],
    conditions: [],
    locked: [],
    stalled: [],
    unreachable_states: [],
  };
}
