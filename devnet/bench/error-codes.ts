import { StipulaError } from '../../src/protocol/errors.js';

/** @public docs/errors.md is made from it. */
export const BENCH_ERRORS = {
  BENCH_FAILED: 'Under the benchmark, a request was not applied, or a balance or state hash was wrong.',
} as const;

export function benchFailure(message: string): StipulaError {
  return new StipulaError('BENCH_FAILED', message);
}
