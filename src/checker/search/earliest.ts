// From when on an agreement is taken to be made. It is not the time of the check itself, or no two reports would agree.
import type { Contract } from '../../language/check/contract.js';
import { parseInstant } from '../../protocol/values/time.js';
import { partsOf } from './uses.js';

/** No chain is older. */
const FIRST_AGREEMENT_MS = parseInstant('2026-01-01');

/** No later than `nowMs`. It moves only when a date that the contract names goes by, and then to just after that. */
export function earliestAgreementMs(contract: Contract, nowMs: number): number {
  const past = datesIn(contract).filter((ms) => ms < nowMs);
  return past.reduce((latest, ms) => Math.max(latest, ms + 1), Math.min(FIRST_AGREEMENT_MS, nowMs));
}

export function datesIn(contract: Contract): number[] {
  const values = [
    ...contract.fields.map(({ initial }) => initial),
    ...partsOf(contract).map((part) => (part.kind === 'literal' ? part.value : undefined)),
  ];
  return values.flatMap((value) => (value?.type === 'instant' ? [parseInstant(value.value)] : []));
}
