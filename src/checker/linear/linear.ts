import { Rational } from './rational.js';

/** An unknown quantity, by its number. */
export type Unknown = number;

export interface Term {
  unknown: Unknown;
  factor: Rational;
}

const MINUS_ONE = Rational.ONE.negated();

/** A sum of multiples of unknowns, and a constant. The terms are in the order of their unknowns, and none is zero. */
export class Linear {
  static readonly ZERO = Linear.of(0);
  static readonly ONE = Linear.of(1);
  private cachedDirection: string | undefined;
  private cachedKey: string | undefined;

  private constructor(
    readonly terms: readonly Term[],
    readonly constant: Rational,
  ) {}

  static of(value: Rational | bigint | number): Linear {
    return new Linear([], value instanceof Rational ? value : Rational.of(value));
  }

  static unknown(unknown: Unknown): Linear {
    return new Linear([{ unknown, factor: Rational.ONE }], Rational.ZERO);
  }

  get isConstant(): boolean {
    return this.terms.length === 0;
  }

  get isZero(): boolean {
    return this.isConstant && this.constant.sign === 0;
  }

  /** The same for two sums that differ only in their constants. */
  get direction(): string {
    if (this.cachedDirection === undefined) {
      this.cachedDirection = '';
      for (const { unknown, factor } of this.terms) this.cachedDirection += `${unknown}*${factor.toString()} `;
    }
    return this.cachedDirection;
  }

  /** The same for equal sums. */
  get key(): string {
    return (this.cachedKey ??= this.direction + this.constant.toString());
  }

  factorOf(unknown: Unknown): Rational | undefined {
    for (const term of this.terms) if (term.unknown === unknown) return term.factor;
    return undefined;
  }

  plus(other: Linear, multiple = Rational.ONE): Linear {
    if (multiple.sign === 0) return this;
    const terms: Term[] = [];
    let next = 0;
    for (const { unknown, factor } of other.terms) {
      let own = this.terms[next];
      for (; own && own.unknown < unknown; own = this.terms[++next]) terms.push(own);
      let sum = factor.times(multiple);
      if (own?.unknown === unknown) {
        sum = sum.plus(own.factor);
        next++;
      }
      if (sum.sign !== 0) terms.push({ unknown, factor: sum });
    }
    for (let own = this.terms[next]; own; own = this.terms[++next]) terms.push(own);
    return new Linear(terms, this.constant.plus(other.constant.times(multiple)));
  }

  minus(other: Linear): Linear {
    return this.plus(other, MINUS_ONE);
  }

  times(multiple: Rational): Linear {
    return multiple.isOne ? this : Linear.ZERO.plus(this, multiple);
  }

  negated(): Linear {
    return this.times(MINUS_ONE);
  }

  /** With each unknown for which `valueOf` gives something replaced by that. */
  substitute(valueOf: (unknown: Unknown) => Linear | undefined): Linear {
    if (this.terms.every(({ unknown }) => !valueOf(unknown))) return this;
    return this.terms.reduce(
      (sum, { unknown, factor }) => sum.plus(valueOf(unknown) ?? Linear.unknown(unknown), factor),
      Linear.of(this.constant),
    );
  }
}

export function unknownsIn(forms: readonly Linear[]): Set<Unknown> {
  return new Set(forms.flatMap(({ terms }) => terms.map(({ unknown }) => unknown)));
}
