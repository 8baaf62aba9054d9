import type { Log } from '../node/ports.js';
import type { Terminal } from '../system/output.js';
import type { NodeFolder } from './folder.js';
import { openLog } from './log.js';
import type { Settings } from './settings.js';

/** All that a node is to be started with. */
export interface Plan {
  folder: NodeFolder;
  saved: Settings;
  /** These outrank the saved ones. */
  given: Settings;
  genesisFile: string | undefined;
  log: Log;
}

export async function planFor(wish: Omit<Plan, 'saved' | 'log'>, terminal: Terminal): Promise<Plan> {
  const saved = await wish.folder.readSettings(wish.given);
  return { ...wish, saved, log: openLog(terminal, { ...saved, ...wish.given }) };
}

/** What a node has opened so far, so that a start which fails or is interrupted can be undone as well. */
export class Opened {
  private readonly closers: (() => Promise<void>)[] = [];
  private closing: Promise<void> | undefined;

  constructor(private readonly log: Log) {}

  add(close: () => Promise<void>): void {
    this.closers.unshift(close);
  }

  /** The last that was opened is closed first. */
  close(): Promise<void> {
    const closeAll = async (): Promise<void> => {
      for (const close of this.closers.splice(0))
        await close().catch((err: unknown) => this.log.debug({ err }, 'Closing failed'));
    };
    return (this.closing ??= closeAll());
  }
}
