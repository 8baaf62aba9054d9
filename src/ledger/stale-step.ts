import type { StipulaError } from '../protocol/errors.js';
import { ledgerError } from './error-codes.js';

/** The refusal of a call that was written for another step than the instance is at. */
export function staleStep(written: number, { step, state }: { step: number; state: string }): StipulaError {
  const cause =
    written < step
      ? `The instance has moved on since step ${written}, for which this call was written: it is now at step ${step}`
      : `The call was written for step ${written}, which the instance has not reached: it is at step ${step}`;
  return ledgerError('STALE_STEP', `${cause}, in @${state}. Nothing was paid or changed by this attempt.`);
}
