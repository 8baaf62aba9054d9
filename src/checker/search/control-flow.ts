// What the states and clauses alone say, without time or values. It is cheap, so it holds for a contract of any size.
import type { Clause, Contract, EventClause, FunctionClause } from '../../language/check/contract.js';
import { append } from '../append.js';
import type { Work } from '../work.js';
import { clausesOf } from './uses.js';

export class ControlFlow {
  /** It lacks the events that the agreement schedules. */
  readonly schedulerOf = new Map<EventClause, FunctionClause>();
  private readonly leaving = new Map<string, Clause[]>();
  private readonly entering = new Map<string, Clause[]>();
  private readonly named = new Map<string, FunctionClause[]>();
  private readonly anywhere: FunctionClause[];
  private readonly origins = new Map<string, ReadonlySet<string> | 'all'>();

  constructor(private readonly contract: Contract) {
    this.anywhere = contract.functions.filter(({ from }) => from.length === 0);
    for (const clause of contract.functions) {
      append(this.named, clause.name, clause);
      for (const event of clause.events) this.schedulerOf.set(event, clause);
    }
    for (const clause of clausesOf(contract)) {
      append(this.entering, clause.to, clause);
      for (const state of new Set(statesOf(clause))) append(this.leaving, state, clause);
    }
  }

  clausesIn(state: string): Clause[] {
    return [...(this.leaving.get(state) ?? []), ...this.anywhere];
  }

  /** No clause names it as its own. */
  isFinal(state: string): boolean {
    return !this.leaving.has(state);
  }

  clausesInto(state: string): readonly Clause[] {
    return this.entering.get(state) ?? [];
  }

  /** The functions of the same name that a call tries first. */
  overloadsBefore(clause: FunctionClause): FunctionClause[] {
    const overloads = this.named.get(clause.name) ?? [];
    return overloads.slice(0, overloads.indexOf(clause));
  }

  /** False only where no clauses lead from the one state to the other. */
  mayLead(from: string, to: string, work: Work): boolean {
    if (from === to) return true;
    const origins = this.origins.get(to) ?? this.originsOf(to, work);
    this.origins.set(to, origins);
    return origins === 'all' || origins.has(from);
  }

  /** Whether an instance can call it at most once. */
  runsOnce({ from, to }: FunctionClause, work: Work): boolean {
    return from.length > 0 && !from.some((state) => this.mayLead(to, state, work));
  }

  /** The states and clauses that the agreement leads to, where the `barred` clauses never run. */
  reach(barred: ReadonlySet<Clause>): { states: Set<string>; clauses: Set<Clause> } {
    const states = new Set([this.contract.agreement.to]);
    const clauses = new Set<Clause>();
    const offer = (clause: Clause): void => {
      const scheduler = clause.kind === 'event' ? this.schedulerOf.get(clause) : undefined;
      if (barred.has(clause) || clauses.has(clause) || (scheduler && !clauses.has(scheduler))) return;
      clauses.add(clause);
      states.add(clause.to);
      if (clause.kind === 'function') clause.events.filter(({ from }) => states.has(from)).forEach(offer);
    };
    this.anywhere.forEach(offer);
    for (const state of states) this.leaving.get(state)?.forEach(offer);
    return { states, clauses };
  }

  private originsOf(target: string, work: Work): ReadonlySet<string> | 'all' {
    const origins = new Set([target]);
    let followed = 0;
    for (const state of origins) {
      for (const clause of this.clausesInto(state)) {
        const states = statesOf(clause);
        if (states.length === 0) return 'all';
        for (const origin of states) origins.add(origin);
        followed += states.length;
      }
    }
    work.charge(followed >> 3);
    return origins;
  }
}

/** Empty for any state. */
export function statesOf(clause: Clause): readonly string[] {
  return clause.kind === 'event' ? [clause.from] : clause.from;
}
