import { sha256 } from '../../src/protocol/encoding/hash.js';

/** The only source of chance in a run. */
export class Random {
  private state: number;

  constructor(seed: string | number) {
    this.state = Number.parseInt(sha256(String(seed)).slice(0, 8), 16) | 1;
  }

  /** From 0 up to, and not including, 1. Marsaglia's xorshift, with a multiplication to stir the result. */
  next(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (Math.imul(this.state, 0x9e3779b1) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return probability > 0 && this.next() < probability;
  }

  between(low: number, high: number): number {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    return items
      .map((item) => ({ item, rank: this.next() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  }
}
