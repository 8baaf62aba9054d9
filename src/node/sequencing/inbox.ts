import { LRUCache } from 'lru-cache';
import type { SignedVote } from '../../consensus/state.js';
import type { PeerId } from '../../network/network.js';
import type { PublicKey } from '../../protocol/keys/address.js';
import { sha256, type Hash } from '../../protocol/encoding/hash.js';
import type { Context } from '../context.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import type { Entrance } from '../requests/entrance.js';
import type { Roster } from '../heartbeats/roster.js';
import { invalidMessage, type MessageOf } from '../peers/wire.js';
import { checkProposal, type ProposalMessage } from './proposal.js';
import type { Sequencer } from './sequencer.js';
import type { Witness } from './witness.js';

export type ConsensusMessage = MessageOf<'proposal' | 'votes' | 'prevotes'>;

export function heightOf(message: ConsensusMessage): number {
  if (message.type === 'votes') return message.votes[0]?.height ?? 0;
  return message.type === 'proposal' ? message.header.height : message.certificate.height;
}

/**
 * Checks proposals and votes, and passes them to their height. Who is a validator depends on the height, so a
 * stranger's signature is ignored and only a false one is a fault.
 */
export class Inbox {
  private readonly relayedMs = new LRUCache<Hash, number>({
    maxSize: NODE_LIMITS.votesWitnessed,
    sizeCalculation: () => 1,
  });

  constructor(
    private readonly context: Context,
    private readonly parts: { sequencer: Sequencer; witness: Witness; entrance: Entrance; roster: Roster },
  ) {}

  /** Returns whether all of the message was checked and may matter to others. Throws for a peer's fault. */
  receive(message: ConsensusMessage, from: PeerId, gossiped: boolean): boolean {
    if (message.type === 'proposal') return this.takeProposal(message, from);
    if (message.lines) throw invalidMessage('carries requests that do not belong to it');
    if (message.type === 'votes') return this.takeVotes(message.votes, gossiped);
    const { height } = this.parts.sequencer;
    if (height?.number !== message.certificate.height) return false;
    height.takePrevotes(message.certificate);
    return true;
  }

  /** A resend must get through, but nobody may have the network repeat a message without end. */
  mayRelay(payload: string): boolean {
    const [digest, nowMs] = [sha256(payload), this.context.clock.monotonicMs()];
    if (nowMs - (this.relayedMs.get(digest) ?? -Infinity) < NODE_TIMES_MS.relay) return false;
    this.relayedMs.set(digest, nowMs);
    return true;
  }

  takeVotes(votes: SignedVote[], gossiped: boolean): boolean {
    // Every vote is taken, also after one that spoils the message for relaying.
    return votes.filter((vote) => this.takeVote(vote, gossiped)).length === votes.length && votes.length > 0;
  }

  private takeVote(vote: SignedVote, gossiped: boolean): boolean {
    const { store, chain, key } = this.context;
    const { sequencer, witness, roster } = this.parts;
    if (!this.isHeeded(vote.public_key)) return false;
    const height = sequencer.height?.number === vote.height ? sequencer.height : undefined;
    const mayBeSkipped = !gossiped && vote.public_key !== key.publicKey;
    // The last height's votes are still relayed, since validators beyond this node may be waiting for them.
    const isOver = vote.height <= store.head.height - Number(gossiped);
    if (isOver || (mayBeSkipped && height?.driver.isSettled(vote))) {
      witness.note(vote);
      return false;
    }
    witness.check(vote);
    roster.sawVote(vote.public_key);
    if (!height && vote.height > store.head.height) sequencer.early.keepVote(vote);
    if (height && chain.isValidator(vote.public_key)) height.handle({ type: 'vote', vote });
    return true;
  }

  private takeProposal(message: ProposalMessage, from: PeerId): boolean {
    const { store, chain, clock, verify } = this.context;
    const { sequencer, entrance } = this.parts;
    if (message.header.height <= store.head.height || !this.isHeeded(message.public_key)) return false;
    // Release 1 cannot read such a header, and would drop this node for relaying it.
    if (message.header.awaited && !chain.rules.defersDeadlines) return false;
    const arrivalMs = clock.nowMs();
    checkProposal(store.chainId, verify, message);
    const inline = entrance.vouchFor(entrance.receive(message.lines ?? []));
    if (!inline) return false;
    const proposal = { message, inline, from, arrivalMs };
    if (sequencer.height?.number === message.header.height) sequencer.height.takeProposal(proposal);
    else sequencer.early.keepProposal(proposal);
    return true;
  }

  /** This node's own key may be a validator's at a height that it has yet to reach again. */
  private isHeeded(author: PublicKey): boolean {
    return this.context.chain.isValidator(author) || author === this.context.key.publicKey;
  }
}
