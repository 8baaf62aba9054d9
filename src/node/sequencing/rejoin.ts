import type { PeerId } from '../../network/network.js';
import { quorumOf } from '../../protocol/block.js';
import type { Committer } from '../committer.js';
import { ask } from '../peers/ask.js';
import type { Context } from '../context.js';
import { Alarm } from '../lifetime.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Heard, Roster } from '../heartbeats/roster.js';
import type { Inbox } from './inbox.js';

/**
 * A node cannot tell whether its folder is whole, was restored from a backup, or lost its newest writes. So after every
 * start it casts no vote until it has heard from a quorum, reached their height, and been handed back its own votes.
 */
export class Rejoin {
  done = false;
  private readonly answered = new Set<PeerId>();
  private readonly asking = new Set<PeerId>();
  private claimed = { height: 0, atMs: 0 };
  private quorumSinceMs: number | undefined;
  private readonly waiting: Alarm;

  constructor(
    private readonly context: Context,
    private readonly parts: { roster: Roster; inbox: Inbox; committer: Committer; onDone(): void },
  ) {
    this.waiting = new Alarm(context.life, () => this.check());
  }

  askBack(peer: PeerId): void {
    const { network, key, clock, life } = this.context;
    if (this.done || this.asking.has(peer) || this.answered.has(peer) || !network.peers().includes(peer)) return;
    this.asking.add(peer);
    ask(this.context, {
      peer,
      question: { type: 'recall', public_key: key.publicKey },
      timeoutMs: NODE_TIMES_MS.awaitStragglers,
      take: ({ height, votes }) => {
        this.parts.inbox.takeVotes(votes, false);
        this.answered.add(peer);
        if (height > this.claimed.height) this.claimed = { height, atMs: this.claimed.atMs || clock.monotonicMs() };
      },
      done: (answered) => {
        this.asking.delete(peer);
        if (!answered) life.after(NODE_TIMES_MS.askAgain, () => this.askBack(peer));
        this.check();
      },
    });
  }

  disconnected(peer: PeerId): void {
    this.answered.delete(peer);
  }

  check(): void {
    if (this.done) return;
    const waitMs = Math.max(this.waitForValidatorsMs(), this.waitForBlocksMs());
    this.waiting.clear();
    if (waitMs === Infinity) return;
    if (waitMs > 0) return this.waiting.set(waitMs);
    this.done = true;
    this.answered.clear();
    this.parts.onDone();
  }

  private waitForValidatorsMs(): number {
    const { chain, network, clock, key } = this.context;
    const neighbours = network.peers();
    const hasAnswered = (peer: PeerId): boolean => this.answered.has(peer);
    const isHeard = ({ beat: { peer }, greeting }: Heard): boolean =>
      hasAnswered(peer) || !(greeting || neighbours.includes(peer));
    const others = this.parts.roster.live.filter(isHeard).length;
    const heard = others + Number(chain.isValidator(key.publicKey));
    if (heard < quorumOf(chain.validators.length)) return Infinity;
    if (heard === chain.validators.length && neighbours.every(hasAnswered)) return 0;
    this.quorumSinceMs ??= clock.monotonicMs();
    return this.quorumSinceMs + NODE_TIMES_MS.awaitStragglers - clock.monotonicMs();
  }

  /** A height that more validators report than can lie is waited for without end; any other, while blocks keep coming. */
  private waitForBlocksMs(): number {
    const { chain, store, clock } = this.context;
    const { height } = store.head;
    const ahead = this.parts.roster.live.filter(({ beat }) => beat.height > height).length;
    if (store.importing || ahead > chain.validators.length - quorumOf(chain.validators.length)) return Infinity;
    if (this.claimed.height <= height) return 0;
    const progressMs = Math.max(this.claimed.atMs, this.parts.committer.movedMs);
    return progressMs + NODE_TIMES_MS.awaitClaimedBlock - clock.monotonicMs();
  }
}
