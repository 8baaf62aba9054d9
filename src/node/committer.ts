import type { Certificate } from '../protocol/blocks/block.js';
import type { ExecutedBlock, Head } from '../storage/store.js';
import type { Context } from './context.js';

type Listener = (block: ExecutedBlock) => void;

/** Every block is committed here, whether it was decided or fetched. */
export class Committer {
  /**
   * The newest block that is on the disk, and all that the node may tell others of. The store's head can be ahead, on
   * a certificate that holds a vote of this node's which a crash would undo.
   */
  durable: Head;
  /** When the head last moved, by the monotonic clock. */
  movedMs: number;
  private readonly listeners = new Set<Listener>();

  constructor(private readonly context: Context) {
    this.durable = context.store.head;
    this.movedMs = context.clock.monotonicMs();
  }

  get unsyncedBlocks(): number {
    return this.context.store.head.height - this.durable.height;
  }

  commit(block: ExecutedBlock, certificate: Certificate): void {
    const { chain, log } = this.context;
    const { height, state_hash } = block.header;
    this.track(chain.commit(block, certificate), () => {
      log.debug({ height, round: certificate.round, requests: block.requests.length, state_hash }, 'Committed a block');
      for (const listener of this.listeners) this.tell(listener, block);
    });
    this.context.tell({ type: 'committed', requests: block.requests, work: block.work });
  }

  /** For the write with which the store's head has just moved. */
  track(written: Promise<void>, then?: () => void): void {
    const { store, life, clock } = this.context;
    const { head } = store;
    this.movedMs = clock.monotonicMs();
    life.when(written, () => {
      this.durable = head;
      then?.();
      this.context.tell({ type: 'stored' });
    });
  }

  subscribe(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private tell(listener: Listener, block: ExecutedBlock): void {
    try {
      listener(block);
    } catch (error) {
      this.context.log.error({ err: error, height: block.header.height }, 'A listener for blocks failed');
    }
  }
}
