import { listInWords } from '../protocol/words/english.js';
import { didYouMean } from '../protocol/words/nearest-name.js';
import type { Meter } from './meter.js';

const MAX_LISTED = 16;
const MAX_COMPARED = 2_000;
const STEPS_PER_NAME_COMPARED = 50;

/** For an error: `a, b and c`, without repeats, and cut short where a contract has very many. */
export function listNames(names: Iterable<string>, conjunction: 'and' | 'or' = 'and'): string {
  const distinct = [...new Set(names)];
  const rest = distinct.length - MAX_LISTED;
  const items = rest > 0 ? [...distinct.slice(0, MAX_LISTED), `${rest} more`] : distinct;
  return listInWords(items, conjunction) || 'none';
}

/** Ends an error about an unknown name with the nearest known one, or else with all of them after `lead`. */
export function suggestName(name: string, known: readonly string[], lead: string, meter: Meter): string {
  const compared = known.slice(0, MAX_COMPARED);
  meter.charge(compared.length * STEPS_PER_NAME_COMPARED);
  return didYouMean(name, compared) || ` ${lead} ${listNames(known)}.`;
}
