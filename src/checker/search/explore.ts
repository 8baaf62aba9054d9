// This folder searches breadth first over configurations, each of which stands for a set of instances.
// Promises: a complete graph in the widest `View` covers every run. The other views leave things out, so they cannot
// rule a run out. A node that `isApproximate` may hold instances that no run reaches.
// Relies on: all work being charged to a `Work`, which throws at the bound and leaves the graph incomplete.
import type { Clause } from '../../language/check/contract.js';
import { Linear } from '../linear/linear.js';
import { withinBounds, Work } from '../work.js';
import { type Configuration, covers, inNormalForm, shapeOf } from './configuration.js';
import { type Bookkeeping, isSummary } from './deadlines.js';
import type { Layout } from './layout.js';
import { Observations } from './observations.js';
import { agreements, type Rules, type Step, stepsFrom } from './steps.js';
import type { View } from './view.js';
import { widened } from './widening.js';

export interface Precision {
  deadlines: Bookkeeping;
  /** How many configurations of one shape are kept apart before they are widened into one. */
  visitsApart: number;
  /** It merges the ways through a clause of many `if`s, and forgets the times that it no longer holds. */
  isRough: boolean;
  workShare: number;
}

/** From the finest to one that ignores time. */
export const PRECISIONS: readonly Precision[] = [
  { deadlines: 'counted', visitsApart: 64, isRough: false, workShare: 1 },
  { deadlines: 'spanned', visitsApart: 2, isRough: true, workShare: 2 },
  { deadlines: 'loose', visitsApart: 2, isRough: true, workShare: 1 },
  { deadlines: 'untimed', visitsApart: 2, isRough: true, workShare: 0.6 },
];

const MOST_ROUGH_FORKS = 3;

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
  view: View;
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

function exploreAt(precision: Precision, { layout, view, workEach, whole, start, sought }: Search): Graph {
  const work = new Work(workEach * precision.workShare, whole);
  const seen = new Observations();
  const mostForks = precision.isRough ? MOST_ROUGH_FORKS : undefined;
  const hasEvenMonths = view === 'ideal' && (precision.isRough || layout.events.some(({ series }) => series));
  const rules: Rules = { layout, view, seen, work, mostForks, hasEvenMonths, deadlines: precision.deadlines };
  const store = new NodeStore(precision, layout, work);
  const isComplete = withinBounds(() => {
    const given = start && precision.deadlines === 'untimed' ? untimed(start, layout) : start;
    for (const first of given ? [given] : agreements(rules).map(({ after }) => after)) store.nodeFor(first, undefined);
    for (let from; (from = store.next());) {
      seen.isApproximate = from.isApproximate;
      const steps = [...stepsFrom(from.configuration, rules)];
      from.edges = steps.map((step) => ({ from, step, to: store.nodeFor(step.after, { from, step }) }));
      if (!sought || from.isApproximate) continue;
      for (const clause of clausesRunBy(from.edges.filter(isExact))) sought.delete(clause);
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

/** Nothing was summed up on the way to it or in it. */
export function isExact({ from, step }: Omit<Edge, 'to'>): boolean {
  return !from.isApproximate && !step.isMerged;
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
  /** Those from which no step was taken yet, oldest first. */
  private readonly waiting = new Set<Node>();
  private lastShape = '';

  constructor(
    private readonly precision: Precision,
    private readonly layout: Layout,
    private readonly work: Work,
  ) {}

  /** A rough search sums a loop up before it goes on, or it would follow all that comes after once for each round. */
  next(): Node | undefined {
    const alike = this.precision.isRough ? this.byShape.get(this.lastShape) : undefined;
    const node = alike?.find((each) => this.waiting.has(each)) ?? this.waiting.values().next().value;
    if (!node) return undefined;
    this.waiting.delete(node);
    this.lastShape = shapeOf(node.configuration);
    return node;
  }

  /** A known node that covers the configuration, or else a new one. */
  nodeFor(reached: Configuration, arrival: Omit<Edge, 'to'> | undefined): Node {
    const { precision, layout, work } = this;
    const exact = inNormalForm(reached, work, precision.isRough ? (each) => layout.outlastsItsUse(each) : undefined);
    const shape = shapeOf(exact);
    const alike = this.byShape.get(shape) ?? [];
    this.byShape.set(shape, alike);
    const known = alike.findLast(({ configuration }) => covers(configuration, exact, work));
    if (known) return known;
    const old = alike.length >= precision.visitsApart ? alike.at(-1) : undefined;
    const isFirst = alike.length === precision.visitsApart;
    const configuration = old ? widened(old.configuration, exact, isFirst, layout, work) : exact;
    if (old?.isApproximate && this.waiting.has(old)) return Object.assign(old, { configuration });
    const isSummedUp = old !== undefined || precision.isRough || exact.pending.some(isSummary);
    const isApproximate = isSummedUp || (arrival !== undefined && !isExact(arrival));
    const node: Node = { configuration, arrival: undefined, edges: undefined, isApproximate };
    node.arrival = arrival && { ...arrival, to: node };
    alike.push(node);
    this.waiting.add(node);
    this.nodes.push(node);
    return node;
  }
}
