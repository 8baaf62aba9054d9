import type { NodeService } from '../node/service.js';
import type { EncodedEntry } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { ExecutedBlock } from '../storage/store.js';

export interface Wait {
  ms: number;
  /** Asked now and then: a client that has hung up, say, need not be waited for. */
  isMoot: () => boolean;
}

interface Waiter {
  until: number;
  isMoot: () => boolean;
  isDone: () => boolean;
  /** The requests whose receipts are still missing, and the others' receipts. */
  missing: Set<Hash>;
  receipts: Map<Hash, EncodedEntry>;
  resolve: () => void;
}

const SWEEP_MS = 50;

/** Everyone who waits for a block or a receipt. They share one listener and one timer. */
export class Waiters {
  isClosed = false;
  private lastAnnounced: number;
  private readonly all = new Set<Waiter>();
  private readonly forBlocks = new Set<Waiter>();
  private readonly byRequest = new Map<Hash, Set<Waiter>>();
  private sweeper: NodeJS.Timeout | undefined;
  private readonly unsubscribe: () => void;
  /** Counts a receipt as often as it is waited for. */
  receiptsAwaited = 0;

  constructor(private readonly node: NodeService) {
    this.lastAnnounced = node.store.head.height;
    this.unsubscribe = node.onBlock((block) => this.take(block));
  }

  /** The last block that is on the disk. The store's head may be ahead of it. A snapshot is not announced. */
  get storedHeight(): number {
    const { store } = this.node;
    if (this.lastAnnounced === 0 && store.head.height > 0) this.lastAnnounced = store.firstHeight - 1;
    return this.lastAnnounced;
  }

  /** Resolves when `isDone` holds after a block, or the wait is over. */
  async until(isDone: () => boolean, wait: Wait): Promise<void> {
    await new Promise<void>((resolve) =>
      this.forBlocks.add(this.add(wait, { isDone, missing: new Set(), receipts: new Map(), resolve })),
    );
  }

  /** Resolves with each receipt that came in time, as it was stored. */
  receipts(ids: readonly Hash[], wait: Wait): Promise<Map<Hash, EncodedEntry>> {
    const [missing, receipts] = [new Set(ids), new Map<Hash, EncodedEntry>()];
    return new Promise((resolve) => {
      const waiter = this.add(wait, {
        isDone: () => missing.size === 0,
        missing,
        receipts,
        resolve: () => resolve(receipts),
      });
      this.receiptsAwaited += missing.size;
      for (const id of missing) {
        if (!this.byRequest.get(id)?.add(waiter)) this.byRequest.set(id, new Set([waiter]));
      }
    });
  }

  close(): void {
    this.isClosed = true;
    this.unsubscribe();
    this.sweep();
  }

  private add({ ms, isMoot }: Wait, purpose: Omit<Waiter, 'until' | 'isMoot'>): Waiter {
    const waiter = { until: performance.now() + ms, isMoot, ...purpose };
    this.all.add(waiter);
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS);
    return waiter;
  }

  private take({ header, entries }: ExecutedBlock): void {
    this.lastAnnounced = Math.max(this.lastAnnounced, header.height);
    for (const encoded of this.byRequest.size > 0 ? entries : []) {
      const { entry } = encoded;
      if (entry.type === 'obligation') continue;
      const id = entry.request_id;
      for (const waiter of this.byRequest.get(id) ?? []) {
        waiter.receipts.set(id, encoded);
        waiter.missing.delete(id);
        this.receiptsAwaited--;
        if (waiter.isDone()) this.release(waiter);
      }
      this.byRequest.delete(id);
    }
    for (const waiter of this.forBlocks) if (waiter.isDone()) this.release(waiter);
  }

  /** A snapshot moves the head without a block, so this too asks who is done. */
  private sweep(): void {
    const now = performance.now();
    for (const waiter of this.all) {
      if (this.isClosed || now >= waiter.until || waiter.isDone() || isMoot(waiter)) this.release(waiter);
    }
    if (this.all.size > 0) return;
    clearInterval(this.sweeper);
    this.sweeper = undefined;
  }

  private release(waiter: Waiter): void {
    this.all.delete(waiter);
    this.forBlocks.delete(waiter);
    this.receiptsAwaited -= waiter.missing.size;
    for (const id of waiter.missing) {
      const others = this.byRequest.get(id);
      others?.delete(waiter);
      if (others?.size === 0) this.byRequest.delete(id);
    }
    waiter.resolve();
  }
}

/** A timer has nobody to tell of an error. The route meets it again, and answers with it. */
function isMoot(waiter: Waiter): boolean {
  try {
    return waiter.isMoot();
  } catch {
    return true;
  }
}
