// Tells the neighbours which blocks this node has, and fetches those that it lacks.
// Promises: a block is taken only with a certificate of the validators before it, and a snapshot's chunk only with a
// proof against a certified header. A height that a peer claims decides whom to ask, and nothing else.
// Relies on: the quorum that certified a block to have checked its requests' signatures.
import type { PeerId } from '../../network/network.js';
import type { NodeStatus } from '../../shapes/status.js';
import type { Committer } from '../committer.js';
import type { Context } from '../context.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Mempool } from '../requests/mempool.js';
import type { Roster } from '../heartbeats/roster.js';
import { encode } from '../peers/wire.js';
import { BlockSync } from './block-sync.js';
import type { ForkWatch } from './fork-watch.js';
import { SnapshotSync } from './snapshot-sync.js';
import { Sources } from './sources.js';

interface Parts {
  committer: Committer;
  mempool: Mempool;
  roster: Roster;
  forks: ForkWatch;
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
    const sources = (this.sources = new Sources(context.clock));
    this.blocks = new BlockSync(context, { ...parts, sources });
    this.snapshot = new SnapshotSync(context, { ...parts, sources }, snapshotSync);
  }

  get progress(): NodeStatus['sync'] {
    return this.way.progress;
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

  /** Validators see the votes, so they need no word from each other; but one that has just been added saw none. */
  announce(): void {
    const { chain, key } = this.context;
    const header = this.parts.committer.durable.certified?.header;
    const isSameSet = header?.validators_hash === header?.next_validators_hash;
    const voters =
      isSameSet && chain.isValidator(key.publicKey)
        ? chain.validatorKeys.map((it) => this.parts.roster.peerOf(it))
        : [];
    this.tell(this.sources.below(header?.height ?? 0).filter((peer) => !voters.includes(peer)));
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
