// States in which the contract holds one party's assets, no deadline is pending, and only other parties can move.
import type { Asset, Holder, Party } from '../../language/check/contract.js';
import { type Configuration, holdingOf } from '../search/configuration.js';
import { type Graph, type Node, wayTo } from '../search/explore.js';
import { Observations } from '../search/observations.js';
import { type Rules, type Step, stepsFrom } from '../search/steps.js';
import { callerOf, type Replay, type Stage, type Trial, tryToReplay } from '../story/replay.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';
import { type Trouble, whereHeld } from './locks.js';
import { Payouts } from './payouts.js';

export interface Stalling extends Trouble {
  owners: Party[];
  movers: ReadonlySet<Party>;
}

export function findStalls(graph: Graph, stage: Stage): { stalls: Stalling[]; isFinished: boolean } {
  const { layout } = stage;
  const work = new Work(WORK_BOUNDS.stalls);
  const found = new Map<string, Stalling>();
  const isFinished = withinBounds(() => {
    const payouts = new Payouts(graph, layout.contract.assets, work);
    for (const node of graph.nodes) {
      const movers = moversOf(node.edges?.map(({ step }) => step) ?? []);
      if (movers.size === 0 || awaitsDeadline(node.configuration)) continue;
      for (const asset of layout.contract.assets) {
        const key = `${node.configuration.state} ${asset.name}`;
        const region = !found.has(key) && payouts.canPay(node, asset) && whereHeld(node, asset, layout, work);
        const owners = region ? depositorsOf(asset, node, movers, work).filter((party) => !movers.has(party)) : [];
        if (owners.length > 0) found.set(key, { asset, node, owners, movers, replay: undefined });
      }
    }
    return true;
  });
  const trials = [...found.values()].map((stall) => ({ stall, ...withinBounds(() => attempt(stall, stage, work)) }));
  const stalls = trials.filter(({ isUnfounded }) => !isUnfounded).map(({ stall, replay }) => ({ ...stall, replay }));
  return { stalls, isFinished: isFinished === true && stalls.length === trials.length };
}

function attempt(stall: Stalling, stage: Stage, work: Work): Trial {
  const { layout } = stage;
  const { node, asset, owners, movers } = stall;
  const isStalled = ({ reached }: Replay): boolean => {
    if (reached.state !== node.configuration.state || awaitsDeadline(reached)) return false;
    const rules: Rules = { layout, view: 'strict', seen: new Observations(), deadlines: 'exact', work };
    const able = moversOf([...stepsFrom({ ...reached, pending: [] }, rules)]);
    return !holdingOf(reached, asset, layout).isZero && able.size > 0 && !owners.some((party) => able.has(party));
  };
  return tryToReplay({ node, asset, region: whereHeld(node, asset, layout, work), movers }, stage, work, isStalled);
}

function awaitsDeadline({ state, pending }: Configuration): boolean {
  return pending.some(({ event }) => event.from === state);
}

function moversOf(steps: Step[]): Set<Party> {
  return new Set(steps.flatMap((step) => (step.kind === 'call' ? step.callers : [])));
}

/** Who paid in what the asset holds at the end of the way to the node. */
function depositorsOf(asset: Asset, node: Node, movers: ReadonlySet<Party>, work: Work): Party[] {
  const depositors = new Set<Party>();
  let sources: Holder[] = [asset];
  for (const step of wayTo(node).reverse()) {
    work.charge(1 + sources.length);
    const origins = new Set(sources.flatMap((holder) => [...(step.flow?.origins.get(holder) ?? [holder])]));
    sources = [...origins].filter(({ kind }) => kind === 'asset');
    if (step.kind === 'call' && sources.length < origins.size) depositors.add(callerOf(step, movers));
  }
  return [...depositors].reverse();
}
