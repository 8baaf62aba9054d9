// Large frames that are still arriving, from all peers, share a fixed number of pages. Pages are used again, since the
// collector is slow to free what has lain for a while. Memory is the process's, and so is this state.
import { PEER_LIMITS } from '../limits.js';

const PAGE_BYTES = 64 * 1024;

const freePages: Buffer[] = [];
let unmadePages = PEER_LIMITS.unfinishedBytes / PAGE_BYTES;
/** Oldest first. */
const holders = new Set<LargeFrame>();

/**
 * When no page is left, a frame is lost, as any message may be, and its link goes on. The oldest that this node did not
 * ask for goes first, and then the largest answer, so that an answer on a slow link outlasts a crowd of quick senders.
 */
export class LargeFrame {
  private readonly pages: Buffer[] = [];
  private length = 0;

  constructor(readonly isAnswer = false) {
    holders.add(this);
  }

  append(piece: Buffer): void {
    for (let at = 0; at < piece.length && holders.has(this);) {
      const offset = this.length % PAGE_BYTES;
      const page = offset > 0 ? this.pages.at(-1) : this.addPage();
      const copied = page ? piece.copy(page, offset, at) : 0;
      at += copied;
      this.length += copied;
    }
  }

  /** Undefined if it was lost. */
  take(): Buffer | undefined {
    const bytes = holders.has(this) ? Buffer.concat(this.pages, this.length) : undefined;
    this.discard();
    return bytes;
  }

  discard(): void {
    holders.delete(this);
    freePages.push(...this.pages.splice(0));
  }

  private addPage(): Buffer | undefined {
    if (freePages.length === 0 && unmadePages > 0) {
      unmadePages--;
      freePages.push(Buffer.allocUnsafeSlow(PAGE_BYTES));
    }
    while (freePages.length === 0 && holders.has(this)) {
      const frames = [...holders];
      const [largest] = frames.toSorted((a, b) => b.length - a.length);
      (frames.find((frame) => !frame.isAnswer) ?? largest)?.discard();
    }
    const page = holders.has(this) ? freePages.pop() : undefined;
    if (page) this.pages.push(page);
    return page;
  }
}
