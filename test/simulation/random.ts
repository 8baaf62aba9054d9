import { sha256 } from '../../src/protocol/hash.js';

/** The only source of chance in a run. */
export class Random {
  private digits = '';
  private drawn = 0;

  constructor(private readonly seed: string | number) {}

  /** From 0 up to, and not including, 1. */
  next(): number {
    if (this.digits === '') this.digits = sha256(`${this.seed}/${this.drawn++}`);
    const value = Number.parseInt(this.digits.slice(0, 8), 16) / 2 ** 32;
    this.digits = this.digits.slice(8);
    return value;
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
