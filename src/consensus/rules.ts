// The "upon" rules of Algorithm 1. Each looks at what is known, and names one thing to do or nothing.
import type { PublicKey } from '../protocol/keys/address.js';
import type { Certificate, VoteType } from '../protocol/blocks/block.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { OwnVotes } from './own-votes.js';
import { leaderOf, type Proposal, type RoundState, type Step } from './state.js';
import type { Tally } from './tally.js';

export interface Knowledge extends RoundState {
  height: number;
  validators: readonly PublicKey[];
  closesHeights: boolean;
  tally: Tally;
  own: OwnVotes;
  /** The first of each round. */
  proposals: Map<number, Proposal>;
  /** The paper's valid(v), for each block whose whole body this node has executed. */
  verdicts: Map<Hash, boolean>;
  /** A request is pending, or a deadline is due. */
  work: boolean;
  /** The other validators that are known to be down. */
  down: readonly PublicKey[];
}

export type Action =
  | { do: 'vote'; type: VoteType; round: number; blockHash: Hash | null }
  | { do: 'set timer'; step: Step }
  | { do: 'keep valid'; certificate: Certificate }
  | { do: 'start round'; round: number };

type Rule = (known: Knowledge) => Action | undefined;

const vote = (type: VoteType, round: number, blockHash: Hash | null): Action => ({
  do: 'vote',
  type,
  round,
  blockHash,
});

/** Shortcuts end once every validator has had its turn, so that a false belief cannot starve the chain. */
const inFirstRotation = ({ round, validators }: Knowledge): boolean => round < validators.length;

/** The rounds for which a message is kept. One for a far round is not, and so cannot keep an idle chain voting. */
const roundsSeen = ({ tally, proposals }: Knowledge): number[] => [...tally.rounds, ...proposals.keys()];

/** A block that has prevotes can still win a quorum however late, with its old time, until its height is closed. */
export const isClosing = (known: Knowledge): boolean =>
  known.closesHeights && (known.round > 0 || roundsSeen(known).length > 0);

/** Line 21. An idle chain makes no blocks, so a round waits until there is a reason for it. */
const beginRound: Rule = (known) => {
  const { timers, work, locked, valid, tally, round } = known;
  if (timers.has('propose')) return undefined;
  const isUnderWay = tally.latestHonestRound >= round || roundsSeen(known).some((seen) => seen >= round);
  return work || locked || valid || isUnderWay || isClosing(known) ? { do: 'set timer', step: 'propose' } : undefined;
};

/** Lines 22-27. */
const prevoteOnFreshProposal: Rule = ({ step, round, proposals, verdicts, locked }) => {
  const proposal = proposals.get(round);
  if (step !== 'propose' || !proposal || proposal.validRound !== undefined) return undefined;
  const { blockHash, timely } = proposal;
  if (!verdicts.has(blockHash)) return undefined;
  const free = !locked || locked.blockHash === blockHash;
  return vote('prevote', round, verdicts.get(blockHash) && timely && free ? blockHash : null);
};

/** Lines 28-33. The block's time is not looked at again: a quorum found it timely once. */
const prevoteOnRepeatedProposal: Rule = ({ step, round, proposals, verdicts, locked }) => {
  const proposal = proposals.get(round);
  if (step !== 'propose' || proposal?.validRound === undefined || proposal.validRound >= round) return undefined;
  const { blockHash, validRound } = proposal;
  if (!verdicts.has(blockHash)) return undefined;
  const free = !locked || locked.round <= validRound || locked.blockHash === blockHash;
  return vote('prevote', round, verdicts.get(blockHash) && free ? blockHash : null);
};

/** Lines 34-35. */
const awaitPrevotes: Rule = ({ step, round, timers, tally }) =>
  step === 'prevote' && !timers.has('prevote') && tally.quorumVoted('prevote', round)
    ? { do: 'set timer', step: 'prevote' }
    : undefined;

/** Lines 36-41. A precommit for a block is what locks on it. */
const precommitBlock: Rule = ({ step, round, tally, verdicts }) => {
  const blockHash = tally.winner('prevote', round);
  return step === 'prevote' && blockHash && verdicts.get(blockHash) ? vote('precommit', round, blockHash) : undefined;
};

/** Lines 42-43, also for a quorum that this validator learns of only after its round. */
const keepValidBlock: Rule = ({ round, tally, verdicts, valid }) => {
  for (const earlier of tally.rounds) {
    const certificate = earlier <= round && earlier > (valid?.round ?? -1) && tally.certificate('prevote', earlier);
    if (certificate && verdicts.get(certificate.block_hash)) return { do: 'keep valid', certificate };
  }
  return undefined;
};

/** Lines 44-46. */
const precommitNil: Rule = ({ step, round, tally }) =>
  step === 'prevote' && tally.winner('prevote', round) === null ? vote('precommit', round, null) : undefined;

/** Lines 47-48. */
const awaitPrecommits: Rule = ({ round, timers, tally }) =>
  !timers.has('precommit') && tally.quorumVoted('precommit', round)
    ? { do: 'set timer', step: 'precommit' }
    : undefined;

/** Lines 55-56. A message from a later round counts too, so that one number for each validator is enough. */
const joinLaterRound: Rule = ({ round, tally: { latestHonestRound } }) =>
  latestHonestRound > round ? { do: 'start round', round: latestHonestRound } : undefined;

/** Line 67 without the wait: after a quorum of nil precommits, the round can decide nothing. */
const leaveFailedRound: Rule = (known) =>
  inFirstRotation(known) && known.tally.winner('precommit', known.round) === null
    ? { do: 'start round', round: known.round + 1 }
    : undefined;

/** Not in the paper. To leave a round is always safe, and this way costs no wait, no write and no message. */
const passOverAbsentLeader: Rule = (known) => {
  const { step, round, height, validators, timers, proposals, down } = known;
  const waiting = step === 'propose' && timers.has('propose') && !proposals.has(round);
  return waiting && inFirstRotation(known) && down.includes(leaderOf(validators, height, round))
    ? { do: 'start round', round: round + 1 }
    : undefined;
};

/** Lines 59 and 63, late: whoever is still in a round that this validator left may need its votes to leave it too. */
const abstainInRoundsLeft: Rule = ({ round, tally, own, validators }) => {
  for (const left of tally.rounds) {
    if (left >= round || left < round - validators.length) continue;
    if (!own.has('prevote', left)) return vote('prevote', left, null);
    if (!own.has('precommit', left)) return vote('precommit', left, null);
  }
  return undefined;
};

/** The paper allows any order. In this one, no timer is set for what can be settled at once. */
const RULES = [
  joinLaterRound,
  beginRound,
  passOverAbsentLeader,
  prevoteOnFreshProposal,
  prevoteOnRepeatedProposal,
  keepValidBlock,
  precommitBlock,
  precommitNil,
  leaveFailedRound,
  awaitPrevotes,
  awaitPrecommits,
  abstainInRoundsLeft,
];

export function nextAction(known: Knowledge): Action | undefined {
  for (const rule of RULES) {
    const action = rule(known);
    if (action) return action;
  }
  return undefined;
}

/** Lines 57-67. */
export function onTimeout({ step, round }: Knowledge, expired: { step: Step; round: number }): Action | undefined {
  if (expired.round !== round) return undefined;
  if (expired.step === 'precommit') return { do: 'start round', round: round + 1 };
  return expired.step === step ? vote(step === 'propose' ? 'prevote' : 'precommit', round, null) : undefined;
}

/** Lines 49-51. A block that this node found invalid is decided too, so that the node learns that it differs. */
export function decision({ tally, verdicts }: Knowledge): Certificate | undefined {
  const round = tally.rounds.find((round) => verdicts.has(tally.winner('precommit', round) ?? ''));
  return round === undefined ? undefined : tally.certificate('precommit', round);
}
