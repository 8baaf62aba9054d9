import type { PeerId } from '../../network/network.js';
import { quorumOf } from '../../protocol/block.js';
import { checkCertifiedHeader } from '../../protocol/certificates.js';
import { refusalOf } from '../../protocol/errors.js';
import type { Committer } from '../committer.js';
import { ask } from '../peers/ask.js';
import { trustOf, type Context } from '../context.js';
import { Alarm } from '../lifetime.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Heard, Roster } from '../heartbeats/roster.js';
import type { Inbox } from './inbox.js';

const GOING_ON_ALONE =
  'Going on without word from some known peers. If this folder is from a backup and they hold later blocks, stop ' +
  'this node now and start them first, or the chain will fork. Delete peers.json to forget those that are gone.';

export interface Past {
  /** Those that this node has met or was told to join. */
  knownPeers?: PeerId[];
  /** The chain has only just been founded, so nobody can be ahead. */
  isFounding?: boolean;
}

/**
 * A node cannot tell whether its folder is whole, was restored from a backup, or lost its newest writes. So after every
 * start it casts no vote until it has heard from a quorum, reached their height, and been handed back its own votes.
 * A lone validator is its own quorum, so it waits for its followers, who may hold blocks that it has lost.
 */
export class Rejoin {
  done = false;
  /** Of a block that a peer has shown this node's own signature on. */
  provedHeight = 0;
  private readonly answered = new Set<PeerId>();
  private readonly asking = new Set<PeerId>();
  private claimed = { height: 0, atMs: 0 };
  private quorumSinceMs: number | undefined;
  private readonly waiting: Alarm;

  constructor(
    private readonly context: Context,
    private readonly parts: { roster: Roster; inbox: Inbox; committer: Committer; onDone(): void },
    private readonly past: Past,
  ) {
    this.waiting = new Alarm(context.life, () => this.check());
  }

  /** The known peers that have not said how far they are. */
  get unheard(): PeerId[] {
    return (this.past.knownPeers ?? []).filter((peer) => !this.answered.has(peer));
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
        if (height > this.context.store.head.height && this.isAlone) this.askForProof(peer);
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
    const { log } = this.context;
    if (this.isAlone && this.unheard.length > 0) log.warn({ peers: this.unheard }, GOING_ON_ALONE);
    this.answered.clear();
    this.parts.onDone();
  }

  /** A peer that began from a snapshot, or is slow, cannot bring the next block in time. Its head still shows the loss. */
  private askForProof(peer: PeerId): void {
    ask(this.context, {
      peer,
      question: { type: 'snapshot' },
      timeoutMs: NODE_TIMES_MS.answer,
      take: ({ certified }) => {
        const trust = trustOf(this.context);
        if (!certified || refusalOf(() => checkCertifiedHeader(trust, certified))) return;
        this.provedHeight = Math.max(this.provedHeight, certified.header.height);
      },
      done: () => this.check(),
    });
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
    const haveAllAnswered = heard === chain.validators.length && neighbours.every(hasAnswered);
    this.quorumSinceMs ??= clock.monotonicMs();
    return this.quorumSinceMs + this.patienceMs(haveAllAnswered && this.unheard.length === 0) - clock.monotonicMs();
  }

  private patienceMs(haveAllAnswered: boolean): number {
    if (!this.isAlone || this.past.isFounding) return haveAllAnswered ? 0 : NODE_TIMES_MS.awaitStragglers;
    return haveAllAnswered ? NODE_TIMES_MS.awaitCallers : NODE_TIMES_MS.awaitKnownPeers;
  }

  get isAlone(): boolean {
    const { chain, key } = this.context;
    return chain.validators.length === 1 && chain.isValidator(key.publicKey);
  }

  /** A height that more validators report than can lie is waited for without end; any other, while blocks keep coming. */
  private waitForBlocksMs(): number {
    const { chain, store, clock } = this.context;
    const { height } = store.head;
    const ahead = this.parts.roster.live.filter(({ beat }) => beat.height > height).length;
    if (store.importing || ahead > chain.validators.length - quorumOf(chain.validators.length)) return Infinity;
    if (this.provedHeight > height) return Infinity;
    if (this.claimed.height <= height) return 0;
    const progressMs = Math.max(this.claimed.atMs, this.parts.committer.movedMs);
    return progressMs + NODE_TIMES_MS.awaitClaimedBlock - clock.monotonicMs();
  }
}
