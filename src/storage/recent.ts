/**
 * Remembers the texts that were set or read lately, in two generations of which the older is dropped whole. That costs
 * a fraction of an LRU list, and this is asked dozens of times for each request.
 */
export class Recent {
  private young = new Map<string, string>();
  private old = new Map<string, string>();
  private youngBytes = 0;

  constructor(private readonly bytes: number) {}

  get(key: string): string | undefined {
    let text = this.young.get(key);
    if (text === undefined && (text = this.old.get(key)) !== undefined) this.set(key, text);
    return text;
  }

  /** Null forgets. */
  set(key: string, text: string | null): void {
    if (text === null) {
      this.young.delete(key);
      this.old.delete(key);
      return;
    }
    this.young.set(key, text);
    this.youngBytes += key.length + text.length + BYTES_PER_ENTRY;
    if (this.youngBytes < this.bytes / 2) return;
    [this.old, this.young, this.youngBytes] = [this.young, new Map<string, string>(), 0];
  }
}

const BYTES_PER_ENTRY = 150;
