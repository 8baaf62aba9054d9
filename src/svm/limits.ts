/** Every bound of the loader and the machines. They are consensus rules. Lengths count UTF-16 code units. */
export const SVM_LIMITS = {
  bytecodeLength: 4_000_000,
  /** Not counting blank lines and comments. */
  bytecodeLines: 250_000,
  nameLength: 256,
  parties: 16,
  /** Fields and assets together. */
  globals: 10_000,
  /** Of one clause, asset parameters included. */
  parameters: 10_000,
  /** Of a literal, an argument or any text made from them. */
  textLength: 16_384,
  stackDepth: 1_024,
  /** In one run, over all the overloads that it tries. */
  steps: 500_000,
  effects: 10_000,
  /** Of all the names and values in one run's effects. */
  effectsLength: 1_000_000,
  /** Of all the values in an instance's fields. */
  fieldsLength: 262_144,
  scriptLength: 1_024,
} as const;
