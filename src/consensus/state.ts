// What one validator knows at one height. Line numbers, here and in the rules, are those of Algorithm 1 in Buchman,
// Kwon and Milosevic, "The latest gossip on BFT consensus".
import type { PublicKey } from '../protocol/keys/address.js';
import type { Certificate, Vote } from '../protocol/blocks/block.js';
import { invariant } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { KeySignature } from '../protocol/keys/signatures.js';

export type SignedVote = Vote & KeySignature;
export type Step = 'propose' | 'prevote' | 'precommit';

/** From the leader of its round. */
export interface Proposal {
  round: number;
  blockHash: Hash;
  /** For a block that is proposed again: the round in which a quorum prevoted for it, as its certificate has shown. */
  validRound: number | undefined;
  /** Whether the block's time was near this validator's clock when the proposal arrived. */
  timely: boolean;
}

export interface RoundState {
  round: number;
  step: Step;
  /** The timeouts that this round has set. Until the first is set, the round has not begun. */
  timers: Set<Step>;
  locked: { round: number; blockHash: Hash } | undefined;
  /** The latest quorum of prevotes for a valid block whose body is at hand. */
  valid: Certificate | undefined;
}

export function leaderOf(validators: readonly PublicKey[], height: number, round: number): PublicKey {
  const leader = validators[((height % validators.length) + (round % validators.length)) % validators.length];
  invariant(leader !== undefined, 'a chain has a validator');
  return leader;
}

const TIMEOUTS_MS = { propose: 1_000, prevote: 300, precommit: 300, perRound: 250 } as const;

/** They grow without end, so that some round is long enough for any delay. The paper's liveness rests on that. */
export function timeoutMs(step: Step, failedRounds: number): number {
  return TIMEOUTS_MS[step] + failedRounds * TIMEOUTS_MS.perRound;
}
