import type { PublicKey } from '../protocol/keys/address.js';
import { quorumOf, type Certificate, type VoteType } from '../protocol/blocks/block.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Signature } from '../protocol/keys/signatures.js';
import type { SignedVote } from './state.js';

/** A liar's second vote counts too, since others may have made a quorum with it. More would only fill memory. */
const VOTES_PER_VALIDATOR = 2;

/** The votes of one type in one round. */
class Ballots {
  readonly castBy = new Map<PublicKey, number>();
  readonly byValue = new Map<Hash | null, Map<PublicKey, Signature>>();
  /** What a quorum voted for: a block, or null for none. */
  winner: Hash | null | undefined;
}

/** Counts the votes of one height. Their signatures are checked already. */
export class Tally {
  private readonly quorum: number;
  private readonly ballots = new Map<number, Record<VoteType, Ballots>>();
  private readonly latestRounds = new Map<PublicKey, number>();

  constructor(
    private readonly height: number,
    private readonly validatorCount: number,
  ) {
    this.quorum = quorumOf(validatorCount);
  }

  /** The rounds that have a vote. */
  get rounds(): number[] {
    return [...this.ballots.keys()];
  }

  add(vote: SignedVote): void {
    if ((this.of(vote.type, vote.round)?.castBy.get(vote.public_key) ?? 0) < VOTES_PER_VALIDATOR) this.count(vote);
  }

  addPrevotes({ signatures, ...vote }: Certificate): void {
    for (const signature of signatures) this.count({ type: 'prevote', ...vote, ...signature });
  }

  /** Notes how far a validator has come, even where its message is too far ahead to keep. */
  sawRound(validator: PublicKey, round: number): void {
    if (round > (this.latestRounds.get(validator) ?? -1)) this.latestRounds.set(validator, round);
  }

  /** The latest round that more validators have reached than can be faulty, or -1. */
  get latestHonestRound(): number {
    return [...this.latestRounds.values()].sort((a, b) => b - a)[this.validatorCount - this.quorum] ?? -1;
  }

  quorumVoted(type: VoteType, round: number): boolean {
    return (this.of(type, round)?.castBy.size ?? 0) >= this.quorum;
  }

  winner(type: VoteType, round: number): Hash | null | undefined {
    return this.of(type, round)?.winner;
  }

  /** If a quorum voted for one block. */
  certificate(type: VoteType, round: number): Certificate | undefined {
    const ballots = this.of(type, round);
    if (!ballots?.winner) return undefined;
    const signatures = [...(ballots.byValue.get(ballots.winner) ?? [])]
      .slice(0, this.quorum)
      .map(([public_key, signature]) => ({ public_key, signature }));
    return { height: this.height, round, block_hash: ballots.winner, signatures };
  }

  forgetBefore(round: number): void {
    for (const earlier of this.rounds) if (earlier < round) this.ballots.delete(earlier);
  }

  private of(type: VoteType, round: number): Ballots | undefined {
    return this.ballots.get(round)?.[type];
  }

  private count({ type, round, block_hash, public_key, signature }: SignedVote): void {
    const both = this.ballots.get(round) ?? { prevote: new Ballots(), precommit: new Ballots() };
    this.ballots.set(round, both);
    const ballots = both[type];
    const voters = ballots.byValue.get(block_hash) ?? new Map<PublicKey, Signature>();
    if (voters.has(public_key)) return;
    ballots.byValue.set(block_hash, voters.set(public_key, signature));
    ballots.castBy.set(public_key, (ballots.castBy.get(public_key) ?? 0) + 1);
    if (ballots.winner === undefined && voters.size >= this.quorum) ballots.winner = block_hash;
    this.sawRound(public_key, round);
  }
}
