// Assets that some run leaves holding value that no continuation pays to any party.
import type { Asset } from '../../language/check/contract.js';
import { positive } from '../linear/constraint.js';
import { allows, type Region } from '../linear/elimination.js';
import { type Configuration, holdingOf } from '../search/configuration.js';
import { beforeEveryDeadline } from '../search/deadlines.js';
import { explore, type Graph, type Node } from '../search/explore.js';
import type { Layout } from '../search/layout.js';
import type { View } from '../search/view.js';
import type { Goal } from '../story/trace.js';
import { type Replay, type Stage, type Trial, tryToReplay } from '../story/replay.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';
import { narrowings } from './dead-ends.js';
import { Payouts } from './payouts.js';

const MOST_TRIED = 4;

export interface Trouble {
  asset: Asset;
  node: Node;
  /** Undefined unless it is certain. */
  replay: Replay | undefined;
}

/** The part of the node in which the asset holds something, at a moment that parties can see, if there is one. */
export function whereHeld({ configuration }: Node, asset: Asset, layout: Layout, work: Work): Region | undefined {
  const held = holdingOf(configuration, asset, layout);
  work.charge(1);
  if (held.isZero) return undefined;
  const demands = [positive(held), ...beforeEveryDeadline(configuration)];
  demands.push(...layout.ordinaryValues());
  return allows(configuration.region, demands, work) ? [...configuration.region, ...demands] : undefined;
}

export class LockSearch {
  readonly found = new Map<Asset, Trouble>();
  /** Locks that the search could not rule out, though the one way there that it knows is not a run. */
  readonly doubtful = new Map<Asset, Trouble>();
  /** Whether every graph was gone through within the bound. */
  isFinished = true;
  private readonly work = new Work(WORK_BOUNDS.locks);
  /** Apart, so that many stories cannot keep further locks from being found. */
  private readonly storyWork = new Work(WORK_BOUNDS.stories);
  private readonly layout: Layout;

  constructor(private readonly stage: Stage) {
    this.layout = stage.layout;
  }

  /** Finds the nodes from which nothing pays an asset. They count as possible even where no replay confirms them. */
  inWholeNodes(graph: Graph): void {
    this.forEachOpenAsset(graph, (asset, payouts) => {
      for (const goal of this.strandedIn(graph, asset, payouts)) {
        const { replay, isUnfounded } = this.attempt(goal);
        if (replay) return;
        const known = isUnfounded ? this.doubtful : this.found;
        if (!known.has(asset)) known.set(asset, { asset, node: goal.node, replay });
      }
    });
  }

  /** Looks only where no deadline is pending, because value that is locked stays so until they have all passed. */
  inPartsOfNodes(graph: Graph): void {
    const { layout, work } = this;
    this.forEachOpenAsset(graph, (asset, payouts) => {
      for (const node of graph.nodes) {
        const { configuration } = node;
        const region = configuration.pending.length === 0 && whereHeld(node, asset, layout, work);
        for (const part of region ? narrowings(node, region, asset, payouts, work) : []) {
          const isLocked = this.neverPays({ ...configuration, region: part }, asset, 'ideal', work);
          if (isLocked && this.attempt({ node, asset, region: part }).replay) return;
        }
      }
    });
  }

  /** What rounding leaves behind shows only in the strict graph, and only with amounts that do not divide evenly. */
  inRounding(strict: Graph): void {
    this.forEachOpenAsset(strict, (asset, payouts) => {
      for (const { node } of this.strandedIn(strict, asset, payouts)) if (this.attempt({ node, asset }).replay) return;
    });
  }

  private forEachOpenAsset(graph: Graph, search: (asset: Asset, payouts: Payouts) => void): void {
    const { assets } = this.layout.contract;
    const open = assets.filter((asset) => !this.found.get(asset)?.replay);
    if (open.length === 0) return;
    const isDone = withinBounds(() => {
      const payouts = new Payouts(graph, assets, this.work);
      for (const asset of open) search(asset, payouts);
      return true;
    });
    if (!isDone) this.isFinished = false;
  }

  private *strandedIn({ nodes }: Graph, asset: Asset, payouts: Payouts): Generator<Goal> {
    let count = 0;
    for (const node of nodes) {
      const region = !payouts.canPay(node, asset) && whereHeld(node, asset, this.layout, this.work);
      if (!region) continue;
      yield { node, asset, region };
      if (++count === MOST_TRIED) return;
    }
  }

  private attempt(goal: Goal): Trial {
    const { asset } = goal;
    const isLocked = ({ reached }: Replay): boolean =>
      !holdingOf(reached, asset, this.layout).isZero && this.neverPays(reached, asset, 'strict', this.storyWork);
    const trial = tryToReplay(goal, this.stage, this.storyWork, isLocked);
    if (trial.replay) this.found.set(asset, { asset, node: goal.node, replay: trial.replay });
    return trial;
  }

  private neverPays(start: Configuration, asset: Asset, view: View, work: Work): boolean {
    const { layout } = this;
    const graph = explore({ layout, view, start, workEach: WORK_BOUNDS.continuation, whole: work }).at(-1);
    const first = graph?.nodes[0];
    if (!first || !graph?.isComplete) return false;
    return !new Payouts(graph, layout.contract.assets, work).canPay(first, asset);
  }
}
