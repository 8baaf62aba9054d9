import type { Hash } from '../../protocol/encoding/hash.js';
import { badAnswer, NodeFault } from './node-fault.js';

/** Keeps, by chain, the highest block that was proved to a client, for the clients that come after it. */
export interface HeightStore {
  get(chainId: Hash): number | undefined;
  set(chainId: Hash, height: number): void;
}

/** Which chain the client is on, and how far it has seen it go. */
export class SeenChain {
  /** What the store said when the chain became known. */
  storedHeight = 0;
  private proven = 0;
  /** What each node has said without proof. Kept apart, so that a node which is caught lying takes its claim along. */
  private readonly claimed = new Map<string, number>();

  constructor(
    public chainId: Hash | undefined,
    private readonly store: HeightStore | undefined,
  ) {
    if (chainId) this.pin(chainId);
  }

  get height(): number {
    return Math.max(this.proven, ...this.claimed.values());
  }

  /** Takes in the headers of an answer and gives its height. The first answer fixes the chain, if nothing else has. */
  observe(url: string, headers: Headers): number {
    const [chainId, height] = [headers.get('stipula-chain') ?? '', headers.get('stipula-height') ?? ''];
    if (!/^[0-9a-f]{64}$/.test(chainId) || !/^\d{1,14}$/.test(height)) throw badAnswer(url, 'is not a Stipula node');
    if (this.chainId === undefined) this.pin(chainId);
    if (chainId !== this.chainId) {
      const message = `The node at ${url} is on chain ${chainId}, not on ${this.chainId}.`;
      throw new NodeFault('unfit', { code: 'WRONG_CHAIN', message }, { untouched: true });
    }
    this.claim(url, Number(height));
    return Number(height);
  }

  claim(url: string, height: number): void {
    this.claimed.set(url, Math.max(height, this.claimed.get(url) ?? 0));
  }

  disbelieve(url: string): void {
    this.claimed.delete(url);
  }

  /** Only these are stored: one false claim would otherwise shut every later client out of the honest nodes. */
  prove(height: number): void {
    if (height <= this.proven || !this.chainId) return;
    this.proven = height;
    try {
      this.store?.set(this.chainId, height);
    } catch {
      // A full disk must not hide a receipt, nor be taken for a node's lie.
    }
  }

  private pin(chainId: Hash): void {
    this.chainId = chainId;
    this.proven = this.storedHeight = this.store?.get(chainId) ?? 0;
  }
}
