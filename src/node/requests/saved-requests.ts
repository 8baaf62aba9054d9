import { StipulaError } from '../../protocol/errors.js';
import type { Context } from '../context.js';
import { textsUpTo } from '../peers/wire.js';
import type { Entrance } from './entrance.js';
import type { Mempool } from './mempool.js';

const RECORD = 'pending-requests';

/** Carries pending requests over a restart. A stale copy does no harm, since each goes through the entry checks again. */
export class SavedRequests {
  private savedVersion = 0;
  private stored = false;

  constructor(
    private readonly context: Context,
    private readonly mempool: Mempool,
  ) {}

  restore(entrance: Entrance): void {
    const { store, log } = this.context;
    const lines = store.readLocal(RECORD)?.split('\n') ?? [];
    this.stored = lines.length > 0;
    for (const line of lines) {
      try {
        entrance.restore(line);
      } catch (error) {
        if (!(error instanceof StipulaError)) throw error;
        log.warn({ reason: error.message }, 'Left out a saved request that is damaged');
      }
    }
  }

  /** The oldest, up to a size. */
  save(bytes: number): Promise<void> {
    const { mempool } = this;
    const unchanged = mempool.size === 0 ? !this.stored : bytes < Infinity && mempool.version === this.savedVersion;
    if (unchanged) return Promise.resolve();
    this.savedVersion = mempool.version;
    this.stored = mempool.size > 0;
    return this.context.store.saveLocal({ [RECORD]: textsUpTo(mempool.requests(), bytes).join('\n') || null });
  }
}
