// Tells the neighbours which blocks this node has, and fetches those that it lacks.
// Promises: a block is taken only with a certificate of the validators before it, and a snapshot's chunk only with a
// proof against a certified header. A height that a peer claims decides whom to ask, and nothing else.
// Relies on: the quorum that certified a block to have checked its requests' signatures.
import type { PeerId } from '../../network/network.js';
import { quorumOf } from '../../protocol/blocks/block.js';
import type { NodeStatus } from '../../shapes/status.js';
import type { Committer } from '../committer.js';
import type { Context } from '../context.js';
import { NODE_TIMES_MS, NODE_LIMITS } from '../limits.js';
import type { Mempool } from '../requests/mempool.js';
import type { Roster } from '../heartbeats/roster.js';
import { encode } from '../peers/wire.js';
import type { Sequencer } from '../sequencing/sequencer.js';
import { BlockSync } from './block-sync.js';
import type { ForkWatch } from './fork-watch.js';
import { SnapshotSync } from './snapshot-sync.js';
import { Sources } from './sources.js';

interface Parts {
  committer: Committer;
  mempool: Mempool;
  roster: Roster;
  forks: ForkWatch;
  sequencer: Pick<Sequencer, 'mayVote'>;
}

export class CatchUp {
  readonly sources: Sources;
  private readonly blocks: BlockSync;
  private readonly snapshot: SnapshotSync;
  private loggedMs: number | undefined;

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
    snapshotSync: boolean,
  ) {
    const sources = (this.sources = new Sources(context.clock, parts.roster));
    this.blocks = new BlockSync(context, { ...parts, sources });
    this.snapshot = new SnapshotSync(context, { ...parts, sources }, snapshotSync);
  }

  /** No peer's claim makes a node call itself behind while a quorum of the validators says that it is not. */
  get progress(): NodeStatus['sync'] {
    const { progress } = this.way;
    if (progress?.mode !== 'blocks') return progress;
    const { store, chain } = this.context;
    const { roster, sequencer } = this.parts;
    const near = roster.live.filter(({ beat }) => beat.height <= store.head.height + NODE_LIMITS.followingDistance);
    return near.length + Number(sequencer.mayVote) >= quorumOf(chain.validators.length) ? null : progress;
  }

  /** The neighbours are ahead, but began from snapshots beyond this node's height. */
  get isStranded(): boolean {
    const next = this.context.store.head.height + 1;
    return !this.snapshot.active && this.sources.height >= next && this.sources.holding(next).length === 0;
  }

  advance(): void {
    this.way.advance();
  }

  claim(peer: PeerId, height: number, first?: number): void {
    this.sources.claim(peer, height, first);
    if (height > this.context.store.head.height) this.advance();
  }

  tell(peers: PeerId[]): void {
    if (peers.length === 0) return;
    const { store, network } = this.context;
    const payload = encode({ type: 'have', first: store.firstHeight, height: this.parts.committer.durable.height });
    for (const peer of peers) network.send(peer, payload);
  }

  /** Validators that signed the block have its body, and see the votes. Any other may have been kept from both. */
  announce(): void {
    const { header, certificate } = this.parts.committer.durable.certified ?? {};
    const signers = certificate?.signatures.map(({ public_key }) => this.parts.roster.peerOf(public_key)) ?? [];
    const seesVotes = this.parts.sequencer.mayVote;
    this.tell(this.sources.below(header?.height ?? 0).filter((peer) => !seesVotes || !signers.includes(peer)));
  }

  logProgress(): void {
    const { log, clock, store } = this.context;
    const { progress } = this;
    if (!progress) {
      if (this.loggedMs !== undefined) log.info({ height: store.head.height }, 'Caught up');
      this.loggedMs = undefined;
    } else if (clock.monotonicMs() - (this.loggedMs ?? -Infinity) >= NODE_TIMES_MS.progressLog) {
      this.loggedMs = clock.monotonicMs();
      log.info({ height: store.head.height, ...progress }, 'Catching up');
    }
  }

  private get way(): BlockSync | SnapshotSync {
    return this.snapshot.active ? this.snapshot : this.blocks;
  }
}
