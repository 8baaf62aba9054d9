import type { Clause, Field, Move } from '../../language/check/contract.js';
import type { Span } from '../../language/diagnostic.js';
import type { Constraint } from '../linear/constraint.js';

/** Why a clause did not run on some branch, from the least telling to the most. */
export type Obstacle =
  | { kind: 'no-time' }
  | { kind: 'dropped' }
  | { kind: 'guard' }
  | { kind: 'overload'; by: Clause }
  | { kind: 'failure'; cause: string };

const RANKS: readonly Obstacle['kind'][] = ['no-time', 'dropped', 'guard', 'overload', 'failure'];

/** What a search notices on its way, beside the steps that succeed. */
export class Observations {
  readonly obstacles = new Map<Clause, Obstacle>();
  /** Each move that was reached, and whether its source ever held anything. */
  readonly moves = new Map<Move, boolean>();
  readonly unsetReads = new Map<Span, Field>();
  /** What the ideal view took for granted, such as that a series has an occurrence. */
  readonly assumptions = new Map<string, Constraint>();
  /** Whether the configuration at hand sums up several, so that what is seen from it may never happen. */
  isApproximate = false;
  /** Whether a strict search could find what this one did not. */
  strictnessMatters = false;

  blocked(clause: Clause, obstacle: Obstacle): void {
    const known = this.obstacles.get(clause);
    if (!known || RANKS.indexOf(obstacle.kind) > RANKS.indexOf(known.kind)) this.obstacles.set(clause, obstacle);
  }

  readUnset(field: Field, span: Span): void {
    if (!this.isApproximate) this.unsetReads.set(span, field);
  }
}
