import { pause } from '../connection/backoff.js';
import { checkParameters, isFunction, optional, rule } from '../rules.js';

/** `done` counts bytes while fetching, and steps and failed calls while checking. */
export type RecordProgress =
  { stage: 'fetching'; done: number; total?: undefined } | { stage: 'checking'; done: number; total: number };

export interface RecordOptions {
  /** Called up to ten times a second, and as the check begins and ends. What it throws is ignored. */
  onProgress?: (progress: RecordProgress) => void;
}

export interface ExportOptions extends RecordOptions {
  /** The default is 2. Release 1 reads only format 1, which has no failed calls and no issuers. */
  format?: 1 | 2;
}

const onProgress = optional(rule('a function', isFunction));

/** By method. */
export const RECORD_OPTIONS = {
  exportRecord: { onProgress, format: optional(rule('1 or 2', (value) => value === 1 || value === 2)) },
  verifyRecord: { onProgress },
};

const SLICE_MS = 100;

/** Tells of a long job's progress, and cuts it into slices between which a page can paint. */
export class ProgressMeter {
  private toldAt = performance.now();

  constructor(
    method: 'exportRecord' | 'verifyRecord',
    private readonly options: RecordOptions,
  ) {
    // `ids.map(client.exportRecord)` passes an index here.
    if (typeof options !== 'number') checkParameters(method, RECORD_OPTIONS[method], options);
  }

  fetched(done: number): void {
    if (this.isDue) this.tell({ stage: 'fetching', done });
  }

  async checked(done: number, total: number): Promise<void> {
    const { isDue } = this;
    if (isDue || done === 0 || done === total) this.tell({ stage: 'checking', done, total });
    if (isDue) await pause(0);
  }

  private get isDue(): boolean {
    return performance.now() - this.toldAt >= SLICE_MS;
  }

  private tell(progress: RecordProgress): void {
    this.toldAt = performance.now();
    try {
      this.options.onProgress?.(progress);
    } catch {
      // It would be taken for a fault of the record, and so for a node's lie.
    }
  }
}
