// A node's life, as a state machine with no I/O. Only a node that is `voting` signs a vote or a proposal.
//
//   starting -> rejoining <-> catching up        any phase -> halted
//                   |              ^
//                   v              | (a snapshot begins, or a later block of its own is proved)
//               following <-> voting
//
// A node cannot tell whether its folder is whole, was restored from a backup, or lost its newest writes. So after every
// start it must hear from a quorum, reach their height, and be handed back its own votes. Once it votes, nothing that a
// peer merely claims takes it out of that phase.
import { quorumOf } from '../../protocol/blocks/block.js';
import { NODE_TIMES_MS } from '../limits.js';

export type Phase = 'starting' | 'rejoining' | 'catching up' | 'following' | 'voting' | 'halted';

export interface Facts {
  /** Of the store's head. */
  height: number;
  validators: number;
  isValidator: boolean;
  /** A snapshot is replacing the state. */
  isImporting: boolean;
  /** This node was that far before, by its own record or by a block that it signed. */
  formerHeight: number;
  /** The other validators whose heartbeats give a greater height. */
  validatorsAhead: number;
  /** While some peer claims a later block: how long it is since the claim, or since a block last came. */
  claimIdleMs: number | undefined;
  /** The validators that are up and, if they are neighbours, have handed back this node's votes; itself included. */
  validatorsHeard: number;
  /** For how long those have been a quorum. */
  quorumForMs: number;
  /** Every neighbour has answered, and every peer that this node knew of when it started. */
  haveAllPeersAnswered: boolean;
  /** Until the next deadline, while it is still to come and a request is pending; or else Infinity. */
  untilDeadlineMs: number;
  /** The chain has only just been founded, so nobody can be ahead. */
  isFounding: boolean;
}

export interface Verdict {
  phase: Phase;
  /** The phase changes by itself after this long, if the facts stay as they are. */
  waitMs?: number;
}

/** `starting` ends when the network has started, and `halted` begins with an error. The facts decide the rest. */
export function nextPhase(phase: Phase, facts: Facts): Verdict {
  if (phase === 'starting' || phase === 'halted') return { phase };
  if (facts.isImporting || facts.formerHeight > facts.height) return { phase: 'catching up' };
  if (phase === 'rejoining' || phase === 'catching up') {
    const [blocksMs, peersMs] = [waitForBlocksMs(facts), waitForPeersMs(facts)];
    if (blocksMs > 0) return { phase: 'catching up', waitMs: blocksMs };
    if (peersMs > 0) return { phase: 'rejoining', waitMs: peersMs };
  }
  return { phase: facts.isValidator ? 'voting' : 'following' };
}

export const isLoneValidator = ({ validators, isValidator }: Facts): boolean => validators === 1 && isValidator;

/** A height that more validators report than can lie is waited for without end. */
function waitForBlocksMs(facts: Facts): number {
  if (facts.validatorsAhead > facts.validators - quorumOf(facts.validators)) return Infinity;
  return waitForClaimMs(facts);
}

/** Any other is waited for while blocks keep coming. */
function waitForClaimMs({ claimIdleMs = Infinity }: Facts): number {
  return NODE_TIMES_MS.awaitClaimedBlock - claimIdleMs;
}

function waitForPeersMs(facts: Facts): number {
  if (facts.validatorsHeard < quorumOf(facts.validators)) return Infinity;
  const waitMs = patienceMs(facts) - facts.quorumForMs;
  // A party who has acted in time must not pay for the caution of a lone validator.
  return isLoneValidator(facts) ? Math.min(waitMs, facts.untilDeadlineMs - NODE_TIMES_MS.beforeDeadline) : waitMs;
}

/** A lone validator is its own quorum, and only its followers can know of blocks that it has lost. */
function patienceMs(facts: Facts): number {
  const isComplete = facts.haveAllPeersAnswered && facts.validatorsHeard === facts.validators;
  if (!isLoneValidator(facts) || facts.isFounding) return isComplete ? 0 : NODE_TIMES_MS.awaitStragglers;
  return isComplete ? NODE_TIMES_MS.awaitCallers : NODE_TIMES_MS.awaitKnownPeers;
}

/** Whether the peers have had their time to come, and none of them is bringing blocks. */
export function hasAskedInVain(facts: Facts): boolean {
  return waitForPeersMs(facts) <= 0 && waitForClaimMs(facts) <= 0;
}
