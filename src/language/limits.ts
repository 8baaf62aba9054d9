/** Far above what real contracts need. Past one of them the compiler refuses, quickly. Lengths are in characters. */
export const LANGUAGE_LIMITS = {
  sourceLength: 1_000_000,
  nameLength: 100,
  literalLength: 1_000,
  /** Blocks, brackets and signs inside one another. */
  nesting: 64,
  /** Operators above any one operand, as in a long sum. */
  expressionDepth: 200,
  /** Of one call or formula. */
  arguments: 32,
  /** Values and operators that the uses of formulas stand for, in the whole contract. */
  expansion: 50_000,
  /** Files, directly or through one another. */
  imports: 100,
  /** Of each severity, in one run. */
  diagnostics: 500,
} as const;
