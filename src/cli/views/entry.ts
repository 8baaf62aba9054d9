import {
  describeEffect,
  describeEntry,
  describeValue,
  isBookkeeping,
  type Names,
} from '../../client/describe/plain-words.js';
import type { HistoryEntry } from '../../shapes/views.js';
import type { Effect } from '../../protocol/blocks/entries.js';
import { indented, linesOf, styled, type Line } from '../../system/output.js';

/** What the entry's own sentence leaves out. */
function isDetail(effect: Effect): boolean {
  return !isBookkeeping(effect) && effect.type !== 'state' && effect.type !== 'payment' && effect.type !== 'seal';
}

/** A sentence on what happened, over its details. */
export function entryLines(entry: HistoryEntry, names: Names): Line[] {
  const given = Object.entries(entry.type === 'call' ? (entry.arguments ?? {}) : {}).map(
    ([name, value]) => `${name} is given as ${describeValue({ type: 'text', value: String(value) })}.`,
  );
  const details = [
    ...given,
    ...entry.effects.filter(isDetail).map((effect) => describeEffect(effect, names)),
    ...(entry.error?.message ? linesOf(entry.error.message) : []),
  ];
  const sentence = describeEntry(entry, names);
  return [entry.error ? styled('bad', sentence) : sentence, ...indented(details)];
}
