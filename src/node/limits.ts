import { LIMITS } from '../protocol/limits.js';

const KIB = 1024;
const MIB = 1024 * KIB;

/** Bounds on all that a client or peer can make a node hold or do. They are no part of a chain's rules. */
export const NODE_LIMITS = {
  pendingRequests: 10_000,
  pendingBytes: 32 * MIB,
  oneSigner: { count: 5_000, bytes: 16 * MIB },
  /** This share of the room is kept for signers that have no more than `lightSigner` pending. */
  keptForLightSigners: 0.1,
  lightSigner: { count: 4, bytes: 16 * KIB },
  /** The share of a block that a signer may use before it is the others' turn. */
  turn: 0.25,
  /** Once a signer's calls to this many instances have had to wait, a leader tries no more of its requests. */
  instancesWaitedOn: 2,
  /** A deployment above this size may take longer than a round allows. */
  slowRequestBytes: 256 * KIB,
  /** Peers may fill the mempool this much further, so that what one node has accepted finds room on the others. */
  peerAllowance: 1.5,
  /** Requests that left the mempool without a receipt, and whose fate can still be asked. */
  outcomesKept: 50_000,
  /** Of pending requests, written while the chain is stalled. A clean stop writes them all. */
  stalledSaveBytes: 4 * MIB,

  /** A batch is sent once it has reached either of these. */
  batchRequests: 500,
  batchBytes: 512 * KIB,
  offeredRequests: 1_000,
  /** A proposal carries its requests up to this size, and only their hashes beyond it. */
  inlineBytes: 16 * KIB,
  messageHeadBytes: MIB,
  votesPerMessage: 2 * (LIMITS.validators + 2),

  /** For heights that this node has not reached, from each validator. */
  earlyVotes: 32,
  earlyProposals: 3,
  votesWitnessed: 2_048,
  evidencePerValidator: 4,
  evidence: 256,
  /** Nodes that are not validators, and whose heartbeats are kept and relayed. */
  followersHeard: 256,
  /** Of each other node's clock: a minute's heartbeats. */
  clockReadings: 30,
  /** A jump of the clock is held back for a second for each hour of it. */
  jumpPerHold: 3_600,

  /** An answer ends with the block or request that reaches this size. */
  answerBytes: 2 * MIB,
  answerBlocks: 128,
  answerValidatorChanges: 64,
  questionsPerPeer: 4,
  syncQuestions: 4,
  /** A node that is only this many blocks behind is following, not catching up. */
  followingDistance: 3,
  syncBufferBytes: 16 * MIB,
  syncBufferBlocks: 1_024,
  unsyncedBlocks: 8,
  frozenSnapshots: 2,
} as const;

export const NODE_TIMES_MS = {
  heartbeat: 2_000,
  /** A validator that has been silent for this long is not waited for. */
  silence: 5_000,
  /** A node that has been silent for this long is no longer listed. */
  forget: 60_000,
  stall: 5_000,
  /** A request whose turn it is, or a validator that is behind, is reported after this long. */
  overdue: 10_000,
  /** For the next block, before another neighbour is asked for it as well. */
  askAnother: 250,
  batch: 10,
  /** A request that has been pending for this long is offered to the neighbours again. */
  offer: 1_000,
  /** A leader adds no further request after this long, so that a slow machine makes smaller blocks and not late ones. */
  build: 200,
  timeoutSlice: 125,
  firstResend: 500,
  longestResend: 2_000,
  /** The same consensus message, or a heartbeat of the same node, is relayed at most this often. */
  relay: 200,
  /** What a proposal names is usually on its way already. */
  awaitBodies: 25,
  askAgain: 200,
  /** A validator that is one block behind usually has that block's votes on their way. */
  awaitVotes: 150,
  answer: 2_000,
  longestAnswer: 30_000,
  /** A peer that failed to answer is asked only where no other can help. */
  shun: 30_000,
  /** After a start, for the validators beyond a quorum. */
  awaitStragglers: 1_000,
  /** After a start, for a block that some peer claims to have. */
  awaitClaimedBlock: 3_000,
  /** After a lone validator's start, for followers that it does not know of. They redial every second. */
  awaitCallers: 2_500,
  /** After a lone validator's start, for the peers that it knows of. */
  awaitKnownPeers: 10_000,
  /** Those waits end this long before a deadline, if a request is pending. */
  beforeDeadline: 1_000,
  /** A clock that is set back this soon after a start was wrong at the start. */
  youngClock: 300_000,
  /** A jump of the clock is held back for at least this long, unless it is shorter. */
  doubtJump: 20_000,
  /** A clock that is this far before the last block was never set. */
  longBeforeHead: 86_400_000,
  /** A node that has found a fork answers its peers for this long, so that the other side finds it too. */
  showFork: 5_000,
  snapshotIdle: 600_000,
  /** A snapshot that was read this lately is not given up for a newer one. */
  snapshotInUse: 30_000,
  progressLog: 5_000,
} as const;
