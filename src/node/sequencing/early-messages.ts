import type { SignedVote } from '../../consensus/state.js';
import type { PublicKey } from '../../protocol/keys/address.js';
import { NODE_LIMITS } from '../limits.js';
import type { ArrivedProposal } from './height.js';
import { slotOf } from './witness.js';

/** The latest few of each validator, so that none can crowd out another. */
class Shelf<Item> {
  private readonly byAuthor = new Map<PublicKey, Map<string, { height: number; item: Item }>>();

  constructor(private readonly most: number) {}

  put(author: PublicKey, slot: string, height: number, item: Item): void {
    const kept = this.byAuthor.get(author) ?? new Map<string, { height: number; item: Item }>();
    if (!kept.has(slot)) this.byAuthor.set(author, kept.set(slot, { height, item }));
    const [oldest] = kept.keys();
    if (kept.size > this.most && oldest !== undefined) kept.delete(oldest);
  }

  /** Also forgets those of earlier heights. */
  take(height: number): Item[] {
    const items: Item[] = [];
    for (const [author, kept] of this.byAuthor) {
      for (const [slot, entry] of kept) {
        if (entry.height === height) items.push(entry.item);
        if (entry.height <= height) kept.delete(slot);
      }
      if (kept.size === 0) this.byAuthor.delete(author);
    }
    return items;
  }
}

/** Signed messages for heights that this node has yet to reach. */
export class EarlyMessages {
  private readonly votes = new Shelf<SignedVote>(NODE_LIMITS.earlyVotes);
  private readonly proposals = new Shelf<ArrivedProposal>(NODE_LIMITS.earlyProposals);

  keepVote(vote: SignedVote): void {
    this.votes.put(vote.public_key, slotOf(vote), vote.height, vote);
  }

  keepProposal(proposal: ArrivedProposal): void {
    const { public_key, header, round } = proposal.message;
    this.proposals.put(public_key, `${header.height} ${round}`, header.height, proposal);
  }

  take(height: number): { votes: SignedVote[]; proposals: ArrivedProposal[] } {
    return { votes: this.votes.take(height), proposals: this.proposals.take(height) };
  }
}
