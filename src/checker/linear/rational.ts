import { type Decimal, DECIMAL_ONE } from '../../protocol/values/decimal.js';
import { compare } from '../../protocol/encoding/order.js';

/** An exact fraction in its lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint | number, denominator = 1n): Rational {
    const top = BigInt(numerator);
    if (denominator === 1n) return new Rational(top, 1n);
    let [a, b] = [top < 0n ? -top : top, denominator < 0n ? -denominator : denominator];
    while (b !== 0n) [a, b] = [b, a % b];
    const divisor = denominator < 0n ? -a : a;
    return new Rational(top / divisor, denominator / divisor);
  }

  static ofDecimal(value: Decimal): Rational {
    return Rational.of(value, DECIMAL_ONE);
  }

  get sign(): number {
    return this.numerator > 0n ? 1 : this.numerator < 0n ? -1 : 0;
  }

  get isWhole(): boolean {
    return this.denominator === 1n;
  }

  get isOne(): boolean {
    return this.numerator === 1n && this.denominator === 1n;
  }

  plus({ numerator, denominator }: Rational): Rational {
    if (denominator === this.denominator) return Rational.of(this.numerator + numerator, denominator);
    return Rational.of(this.numerator * denominator + numerator * this.denominator, this.denominator * denominator);
  }

  times(other: Rational): Rational {
    if (other.isOne) return this;
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  over(other: Rational): Rational {
    if (other.isOne) return this;
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negated(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  magnitude(): Rational {
    return this.numerator < 0n ? this.negated() : this;
  }

  compare(other: Rational): number {
    return compare(this.numerator * other.denominator, other.numerator * this.denominator);
  }

  floor(): bigint {
    const cut = this.numerator / this.denominator;
    return this.numerator < 0n && !this.isWhole ? cut - 1n : cut;
  }

  /** Rounded down and clamped, for the calendar, which cannot count larger numbers. No contract can hold such a time. */
  toSafeInteger(): number {
    return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, Number(this.floor())));
  }

  /** Cut toward zero. */
  toDecimal(): Decimal {
    return (this.numerator * DECIMAL_ONE) / this.denominator;
  }

  toString(): string {
    return this.isWhole ? String(this.numerator) : `${this.numerator}/${this.denominator}`;
  }
}
