// Runs one height after another, and tells each when there is work and who is down.
// Promises: whatever this validator signs is in the vote log before the outbox sends it, and it votes for a block only
// after executing all of its requests.
// Relies on: the inbox to have checked every signature, and the conductor to open a height after each commit.
import type { Request } from '../../protocol/requests/request.js';
import type { Context } from '../context.js';
import { Alarm } from '../lifetime.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Stance } from '../heartbeats/roster.js';
import { EarlyMessages } from './early-messages.js';
import { Height, type HeightParts } from './height.js';
import { VoteLog } from './vote-log.js';

export class Sequencer {
  /** Undefined while the state is being replaced by a snapshot, and where this release cannot go on. */
  height: Height | undefined;
  readonly early = new EarlyMessages();
  /** Since when a request or deadline has been waiting without a break, by the monotonic clock. */
  workSinceMs: number | undefined;
  /** Whether the node is in the phase `voting`. */
  mayVote = false;
  private readonly parts: HeightParts;
  private readonly deadline: Alarm;

  constructor(
    private readonly context: Context,
    parts: Omit<HeightParts, 'voteLog'>,
  ) {
    this.parts = { ...parts, voteLog: new VoteLog(context.store) };
    this.deadline = new Alarm(context.life, () => this.review());
  }

  get stance(): Stance {
    const driver = this.height?.driver;
    if (!driver || !this.mayVote) return 'away';
    // A heartbeat gives the height that is on the disk, and the driver may be beyond that.
    if (driver.running || this.parts.committer.unsyncedBlocks > 0) return 'busy';
    return driver.memory.votes.some(({ block_hash }) => block_hash !== null) ? 'voted' : 'clear';
  }

  /** The height at which this node had last voted when it started. It may have voted at any below, so it does not again. */
  get votedHeight(): number {
    return this.parts.voteLog.found?.height ?? 0;
  }

  /** Begins the height after the store's head. */
  open(): void {
    const { store, chain, life } = this.context;
    this.close();
    if (store.importing) return;
    try {
      chain.checkProtocolVersion();
    } catch (error) {
      // The last block that this release can execute is still stored, and its receipts are given.
      return life.when(store.synced(), () => life.halt(error));
    }
    const height = (this.height = new Height(this.context, this.parts));
    const { found } = this.parts.voteLog;
    if (found?.height === height.number) height.restore(found);
    const { votes, proposals } = this.early.take(height.number);
    height.handle(
      ...votes.filter((vote) => chain.isValidator(vote.public_key)).map((vote) => ({ type: 'vote' as const, vote })),
    );
    for (const proposal of proposals) height.takeProposal(proposal);
    this.review();
  }

  close(): void {
    this.height?.close();
    this.height = undefined;
  }

  /** Looks afresh at the mempool, the deadlines and the other validators. */
  review(): void {
    if (!this.height) return;
    const untilDeadlineMs = (this.context.chain.nextDeadlineMs ?? Infinity) - this.parts.time.chainTimeMs;
    this.deadline.clear();
    // A later one is left to the review that comes with each heartbeat, since the clock may jump meanwhile.
    if (untilDeadlineMs > 0 && untilDeadlineMs <= 2 * NODE_TIMES_MS.heartbeat) this.deadline.set(untilDeadlineMs);
    this.report(untilDeadlineMs <= 0 || this.parts.entrance.hasWork());
  }

  requestArrived(request: Request): void {
    this.height?.candidates.supply(request);
    if (this.workSinceMs === undefined) this.report(true);
    else this.height?.offerTurn();
  }

  private report(work: boolean): void {
    const { clock } = this.context;
    this.workSinceMs = work ? (this.workSinceMs ?? clock.monotonicMs()) : undefined;
    this.height?.handle(
      { type: 'conditions', work: work && !this.parts.time.awaitsClock, down: this.parts.roster.absent },
      { type: this.mayVote ? 'join' : 'leave' },
    );
  }
}
