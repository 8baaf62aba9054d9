import type { Asset, Holder } from '../../language/check/contract.js';
import { append } from '../append.js';
import { type Edge, edgesOf, type Graph, type Node } from '../search/explore.js';
import type { Work } from '../work.js';

/** For each node, the assets of which some value can still reach a party, directly or through other assets. */
export class Payouts {
  private readonly payable = new Map<Node, Set<Holder>>();

  /** Where the search stopped, anything may follow. */
  constructor(graph: Graph, assets: readonly Asset[], work: Work) {
    const arrivals = new Map<Node, Edge[]>();
    const queue: [Node, Holder][] = [];
    const mark = (node: Node, holder: Holder): void => {
      work.charge(1);
      const known = this.payable.get(node) ?? new Set();
      if (holder.kind !== 'asset' || known.has(holder)) return;
      this.payable.set(node, known.add(holder));
      queue.push([node, holder]);
    };
    for (const node of graph.nodes) if (!node.edges) for (const asset of assets) mark(node, asset);
    for (const edge of edgesOf(graph)) {
      append(arrivals, edge.to, edge);
      for (const origin of edge.step.flow?.paidOut ?? []) mark(edge.from, origin);
    }
    for (const [node, holder] of queue) {
      for (const { from, step } of arrivals.get(node) ?? []) {
        for (const origin of step.flow?.origins.get(holder) ?? [holder]) mark(from, origin);
      }
    }
  }

  canPay(node: Node, asset: Holder): boolean {
    return this.payable.get(node)?.has(asset) ?? false;
  }

  /** Whether the step pays some of the asset, or leaves it where it can still be paid. */
  leadsToPayout({ step: { flow }, to }: Edge, asset: Asset): boolean {
    if (!flow?.origins.has(asset)) return this.canPay(to, asset);
    const carriers = [...flow.origins].filter(([, origins]) => origins.has(asset));
    return flow.paidOut.has(asset) || carriers.some(([holder]) => this.canPay(to, holder));
  }
}
