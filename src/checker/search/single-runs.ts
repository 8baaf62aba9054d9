// Follows single runs far, depth first and summing nothing up. A lease's last month lies too deep for a search that
// follows all runs at once, but any one run that gets there shows that it can be reached.
import type { Clause } from '../../language/check/contract.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';
import { type Configuration, formsOf, inNormalForm, shapeOf } from './configuration.js';
import { statesOf } from './control-flow.js';
import { completes, type Edge, type Node, wayTo } from './explore.js';
import type { Layout } from './layout.js';
import { Observations } from './observations.js';
import { agreements, callsOf, type Rules, settlementsOf, type Step } from './steps.js';

/** How the parties behave, until that leads nowhere. */
interface Habit {
  /** They call before the next deadline falls. */
  isPrompt: boolean;
  /** Of each function, from one deadline to the next. */
  mostCalls: number;
}

const HABITS: readonly Habit[] = [
  { isPrompt: false, mostCalls: 1 },
  { isPrompt: true, mostCalls: 1 },
  { isPrompt: false, mostCalls: Infinity },
];

const SHORT = { view: 'unusual' } as const;
/** Each rounding and each month would add an unknown, and make every later step dearer. */
const LONG = { view: 'ideal', hasEvenMonths: true } as const;

interface Frame {
  node: Node;
  /** Since the last deadline. */
  calls: ReadonlyMap<Clause, number>;
  steps: Iterator<Step>;
}

/** A clause that is to run, or a state that is to be entered. */
type Target = Clause | string;

/** All that it is asked shares one bound. */
export class SingleRuns {
  readonly whole = new Work(WORK_BOUNDS.runs);

  constructor(private readonly layout: Layout) {}

  /** Those of the clauses that some run was seen to carry out. */
  seenToRun(clauses: readonly Clause[]): Set<Clause> {
    const ran = new Set<Clause>();
    for (const isLong of [false, true]) {
      for (const clause of clauses) {
        if (ran.has(clause)) continue;
        this.find(clause, isLong, (edge) => completes(edge) && ran.add(edge.step.clause).has(clause));
      }
    }
    return ran;
  }

  /** The steps of a run that ends in the state, in a configuration that `fits`. */
  wayInto(state: string, fits: (end: Configuration, work: Work) => boolean): Step[] | undefined {
    const isThere = ({ to }: Edge, work: Work): boolean =>
      to.configuration.state === state && fits(to.configuration, work);
    const last = this.find(state, false, isThere) ?? this.find(state, true, isThere);
    return last && wayTo(last.to);
  }

  private find(target: Target, isLong: boolean, isLast: (edge: Edge, work: Work) => boolean): Edge | undefined {
    const { layout } = this;
    for (const habit of HABITS) {
      const work = new Work(isLong ? WORK_BOUNDS.longRun : WORK_BOUNDS.shortRun, this.whole);
      const seen = new Observations();
      const rules: Rules = { layout, seen, deadlines: 'exact', work, ...(isLong ? LONG : SHORT) };
      const last = withinBounds(() => {
        for (const edge of towards(target, habit, rules)) if (isLast(edge, work)) return edge;
        return undefined;
      });
      if (last) return last;
    }
    return undefined;
  }
}

/** The steps of runs in which `target` can still come. */
function* towards(target: Target, habit: Habit, rules: Rules): Generator<Edge> {
  const { work } = rules;
  const visited = new Set<string>();
  const stack: Frame[] = [];
  const enter = (node: Node, calls: Frame['calls']): void => {
    const key = keyOf(node.configuration);
    if (visited.has(key) || !mayCome(target, node.configuration, rules)) return;
    visited.add(key);
    stack.push({ node, calls, steps: stepsInOrder(node.configuration, target, calls, habit, rules) });
  };
  const nodeFor = (reached: Configuration): Node => ({
    configuration: inNormalForm(reached, work),
    arrival: undefined,
    edges: undefined,
    isApproximate: false,
  });
  for (const { after } of agreements(rules).reverse()) enter(nodeFor(after), new Map());
  for (let top; (top = stack.at(-1));) {
    const next = top.steps.next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const step = next.value;
    const to = nodeFor(step.after);
    yield (to.arrival = { from: top.node, step, to });
    const count = (top.calls.get(step.clause) ?? 0) + 1;
    enter(to, step.kind === 'call' ? new Map(top.calls).set(step.clause, count) : new Map());
  }
}

function* stepsInOrder(
  from: Configuration,
  target: Target,
  calls: Frame['calls'],
  { isPrompt, mostCalls }: Habit,
  rules: Rules,
): Generator<Step> {
  const rank = (clause: Clause): number => (clause === target ? -1 : (calls.get(clause) ?? 0));
  const clauses = rules.layout.flow.clausesIn(from.state);
  rules.work.charge(clauses.length);
  const functions = clauses
    .filter((clause) => clause.kind === 'function')
    .filter((clause) => rank(clause) < mostCalls)
    .sort((a, b) => rank(a) - rank(b));
  const isEarly = (clause: Clause): boolean => isPrompt || clause === target;
  for (const clause of functions.filter(isEarly)) yield* callsOf(clause, from, rules);
  for (const pending of from.pending) yield* settlementsOf(pending, from, rules);
  for (const clause of functions) if (!isEarly(clause)) yield* callsOf(clause, from, rules);
}

function mayCome(target: Target, configuration: Configuration, rules: Rules): boolean {
  const { flow } = rules.layout;
  const states = typeof target === 'string' ? [target] : statesOf(target);
  if (states.length > 0 && !states.some((state) => flow.mayLead(configuration.state, state, rules.work))) return false;
  if (typeof target === 'string' || target.kind === 'function') return true;
  if (configuration.pending.some(({ event }) => event === target)) return true;
  const scheduler = flow.schedulerOf.get(target);
  return scheduler !== undefined && mayCome(scheduler, configuration, rules);
}

function keyOf(configuration: Configuration): string {
  const bounds = configuration.region.map(({ form, relation }) => form.key + relation).sort();
  return [shapeOf(configuration), ...formsOf(configuration).map(({ key }) => key), ...bounds].join();
}
