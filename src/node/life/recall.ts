import type { PeerId } from '../../network/network.js';
import { checkCertifiedHeader } from '../../protocol/blocks/certificates.js';
import { refusalOf } from '../../protocol/errors.js';
import { trustOf, type Context } from '../context.js';
import type { Heard } from '../heartbeats/roster.js';
import { NODE_TIMES_MS } from '../limits.js';
import { ask } from '../peers/ask.js';
import type { Inbox } from '../sequencing/inbox.js';

/** Asks the neighbours what this node may have forgotten: how far the chain is, and which votes it has cast. */
export class Recall {
  /** The greatest height that a neighbour has answered with, and when the first such answer came. */
  claimed = { height: 0, atMs: 0 };
  /** Of a block that this node certified alone, and that a neighbour has shown it. */
  provedHeight = 0;
  private readonly answered = new Set<PeerId>();
  private readonly asking = new Set<PeerId>();

  constructor(
    private readonly context: Context,
    private readonly inbox: Inbox,
  ) {}

  hasAnswered(peer: PeerId): boolean {
    return this.answered.has(peer);
  }

  /** A validator that is no neighbour cannot be asked, so its heartbeat has to do. */
  isHeard({ beat: { peer }, greeting }: Heard): boolean {
    return this.answered.has(peer) || !(greeting || this.context.network.peers().includes(peer));
  }

  /** It asks again for as long as `isWanted` holds. */
  ask(peer: PeerId, isWanted: () => boolean): void {
    const { network, key, life, chain, tell } = this.context;
    if (!isWanted() || this.asking.has(peer) || this.answered.has(peer) || !network.peers().includes(peer)) return;
    this.asking.add(peer);
    const done = (answered: boolean): void => {
      this.asking.delete(peer);
      if (!answered) return void life.after(NODE_TIMES_MS.askAgain, () => this.ask(peer, isWanted));
      this.answered.add(peer);
      tell({ type: 'recalled' });
    };
    const isAlone = chain.validators.length === 1 && chain.isValidator(key.publicKey);
    if (isAlone) this.askForProof(peer, (answered) => (answered ? this.askForVotes(peer, done) : done(false)));
    else this.askForVotes(peer, done);
  }

  disconnected(peer: PeerId): void {
    this.answered.delete(peer);
  }

  private askForVotes(peer: PeerId, done: (answered: boolean) => void): void {
    const { key, clock } = this.context;
    ask(this.context, {
      peer,
      question: { type: 'recall', public_key: key.publicKey },
      timeoutMs: NODE_TIMES_MS.awaitStragglers,
      take: ({ height, votes }) => {
        this.inbox.takeVotes(votes, false);
        if (height > this.claimed.height) this.claimed = { height, atMs: this.claimed.atMs || clock.monotonicMs() };
      },
      done,
    });
  }

  /** A peer's certified head shows a loss at once, also if the peer is slow or lacks the blocks between. */
  private askForProof(peer: PeerId, done: (answered: boolean) => void): void {
    ask(this.context, {
      peer,
      question: { type: 'snapshot' },
      timeoutMs: NODE_TIMES_MS.answer,
      take: ({ certified }) => {
        if (!certified || refusalOf(() => checkCertifiedHeader(trustOf(this.context), certified))) return;
        this.provedHeight = Math.max(this.provedHeight, certified.header.height);
        this.context.tell({ type: 'recalled' });
      },
      done,
    });
  }
}
