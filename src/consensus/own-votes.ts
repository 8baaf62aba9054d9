import type { VoteType } from '../protocol/blocks/block.js';
import type { SignedVote } from './state.js';

/** The votes that this validator has cast at one height, as far back as it may still be asked to vote. */
export class OwnVotes {
  private votes: SignedVote[] = [];

  constructor(private readonly roundsKept: number) {}

  get all(): readonly SignedVote[] {
    return this.votes;
  }

  /** The latest precommit for a block. It is kept however old, because it is the lock. */
  get locking(): SignedVote | undefined {
    return this.votes.findLast(({ type, block_hash }) => type === 'precommit' && block_hash !== null);
  }

  has(type: VoteType, round: number): boolean {
    return this.votes.some((vote) => vote.type === type && vote.round === round);
  }

  add(vote: SignedVote): void {
    if (this.has(vote.type, vote.round)) return;
    this.votes = [...this.votes, vote].sort((a, b) => a.round - b.round);
    // Counted from the latest vote and not from the present round, which a restart forgets.
    const oldestRound = (this.votes.at(-1) ?? vote).round - this.roundsKept;
    // That a block was ever voted for is remembered too, since that block may yet be committed.
    const lasting = [this.locking, this.votes.findLast(({ block_hash }) => block_hash !== null)];
    this.votes = this.votes.filter((kept) => kept.round >= oldestRound || lasting.includes(kept));
  }
}
