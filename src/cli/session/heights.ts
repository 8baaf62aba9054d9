// The highest block that this home has seen on each chain, so that no command reads older state than the last one did.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isSystemError } from '../../system/error-codes.js';

/** A height is the name of an empty file. So commands that run at once need no lock, and none can lower it. */
export class SeenHeights {
  constructor(private readonly home: string) {}

  get(chainId: string): number | undefined {
    const heights = this.stored(chainId);
    return heights.length > 0 ? Math.max(...heights) : undefined;
  }

  set(chainId: string, height: number): void {
    const earlier = this.stored(chainId);
    if (!Number.isSafeInteger(height) || earlier.some((each) => each >= height)) return;
    try {
      const folder = this.folderOf(chainId);
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileSync(join(folder, String(height)), '', { mode: 0o600 });
      for (const each of earlier) rmSync(join(folder, String(each)), { force: true });
    } catch (error) {
      // A home that cannot be written must not turn an applied request into an error.
      if (!isSystemError(error)) throw error;
    }
  }

  private stored(chainId: string): number[] {
    try {
      return readdirSync(this.folderOf(chainId)).map(Number).filter(Number.isSafeInteger);
    } catch (error) {
      if (isSystemError(error)) return [];
      throw error;
    }
  }

  /** The id is a node's word, so it is kept from naming another folder. */
  private folderOf(chainId: string): string {
    return join(this.home, 'heights', chainId.replace(/[^0-9a-f]/g, '_'));
  }
}
