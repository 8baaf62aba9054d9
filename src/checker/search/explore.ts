// This folder searches breadth first over configurations, each of which stands for a set of instances.
// Promises: a complete graph of the strict search covers every run. The ideal search leaves out rounding, agreed months
// and mixed types, so it cannot rule a run out. A node that `isApproximate` may hold instances that no run reaches.
// Relies on: all work being charged to a `Work`, which throws at the bound and leaves the graph incomplete.
import type { Clause } from '../../language/check/contract.js';
import { Linear } from '../linear/linear.js';
import { withinBounds, Work } from '../work.js';
import { type Configuration, covers, inNormalForm, shapeOf, widened } from './configuration.js';
import { type Bookkeeping, isSummary } from './deadlines.js';
import type { Layout } from './layout.js';
import { Observations } from './observations.js';
import { afterAgreement, type Rules, type Step, stepsFrom } from './steps.js';

export interface Precision {
  deadlines: Bookkeeping;
  /** How many configurations of one shape are kept apart before they are widened into one. */
  visitsApart: number;
  workShare: number;
}

/** From the finest to one that ignores time. */
export const PRECISIONS: readonly Precision[] = [
  { deadlines: 'counted', visitsApart: 64, workShare: 1 },
  { deadlines: 'spanned', visitsApart: 2, workShare: 0.8 },
  { deadlines: 'loose', visitsApart: 2, workShare: 0.6 },
  { deadlines: 'untimed', visitsApart: 2, workShare: 0.6 },
];

export interface Node {
  configuration: Configuration;
  /** The last step of a shortest way to it. */
  arrival: Edge | undefined;
  /** Undefined where the search stopped before it had found them all. */
  edges: Edge[] | undefined;
  /** Something was summed up on the way to it, so it may hold instances that no run reaches. */
  isApproximate: boolean;
}

export interface Edge {
  from: Node;
  step: Step;
  to: Node;
}

export interface Graph {
  /** Those that take fewer steps to reach come first. */
  nodes: Node[];
  isComplete: boolean;
  precision: Precision;
  seen: Observations;
}

export interface Search {
  layout: Layout;
  isStrict: boolean;
  /** The bound of which each precision that is tried gets its share. */
  workEach: number;
  /** A bound on all of them together. */
  whole?: Work;
  /** By default, the agreement. */
  start?: Configuration;
  /** Clauses are taken out of it as they are seen to run. Once it is empty, the search stops where it is. */
  sought?: Set<Clause>;
}

/** A graph for each precision in turn, up to the first that is complete within its bound. */
export function explore(search: Search, precisions = PRECISIONS): Graph[] {
  const graphs: Graph[] = [];
  for (const precision of precisions) {
    graphs.push(exploreAt(precision, search));
    if (graphs.at(-1)?.isComplete || search.sought?.size === 0) break;
  }
  return graphs;
}

function exploreAt(precision: Precision, { layout, isStrict, workEach, whole, start, sought }: Search): Graph {
  const work = new Work(workEach * precision.workShare, whole);
  const seen = new Observations();
  const rules: Rules = { layout, isStrict, seen, work, deadlines: precision.deadlines };
  const store = new NodeStore(precision, work);
  const isComplete = withinBounds(() => {
    const given = start && precision.deadlines === 'untimed' ? untimed(start, layout) : start;
    for (const first of given ? [given] : afterAgreement(rules)) store.nodeFor(first, undefined);
    for (const from of store.nodes) {
      seen.isApproximate = from.isApproximate;
      const steps = stepsFrom(from.configuration, rules);
      from.edges = steps.map((step) => ({ from, step, to: store.nodeFor(step.after, { from, step }) }));
      if (!sought || from.isApproximate) continue;
      for (const clause of clausesRunBy(from.edges)) sought.delete(clause);
      if (sought.size === 0) return false;
    }
    return true;
  });
  return { nodes: store.nodes, isComplete: isComplete ?? false, precision, seen };
}

function untimed(start: Configuration, { events }: Layout): Configuration {
  const pending = new Set(start.pending.map(({ event }) => event));
  const flags = events.map((event) => (pending.has(event) ? Linear.ONE : Linear.ZERO));
  return { ...start, cells: [...start.cells, ...flags], pending: [] };
}

export function edgesOf({ nodes }: Graph): Edge[] {
  return nodes.flatMap(({ edges }) => edges ?? []);
}

export function completes({ step }: Edge): boolean {
  return step.kind === 'call' || step.kind === 'fire';
}

export function clausesRunBy(edges: readonly Edge[]): Set<Clause> {
  return new Set(edges.filter(completes).map(({ step }) => step.clause));
}

export function wayTo(node: Node): Step[] {
  const steps: Step[] = [];
  for (let edge = node.arrival; edge; edge = edge.from.arrival) steps.push(edge.step);
  return steps.reverse();
}

class NodeStore {
  readonly nodes: Node[] = [];
  private readonly byShape = new Map<string, Node[]>();

  constructor(
    private readonly precision: Precision,
    private readonly work: Work,
  ) {}

  /** A known node that covers the configuration, or else a new one. */
  nodeFor(reached: Configuration, arrival: Omit<Edge, 'to'> | undefined): Node {
    const { precision, work } = this;
    const exact = inNormalForm(reached, work);
    const shape = shapeOf(exact);
    const alike = this.byShape.get(shape) ?? [];
    this.byShape.set(shape, alike);
    const known = alike.findLast(({ configuration }) => covers(configuration, exact, work));
    if (known) return known;
    const old = alike.length >= precision.visitsApart ? alike.at(-1)?.configuration : undefined;
    const configuration = old ? widened(old, exact, alike.length === precision.visitsApart, work) : exact;
    const isSummedUp = old !== undefined || precision.deadlines === 'untimed' || exact.pending.some(isSummary);
    const isApproximate = isSummedUp || arrival?.from.isApproximate === true;
    const node: Node = { configuration, arrival: undefined, edges: undefined, isApproximate };
    node.arrival = arrival && { ...arrival, to: node };
    alike.push(node);
    this.nodes.push(node);
    return node;
  }
}
