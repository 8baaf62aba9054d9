import type { VNode } from 'preact';
import { describeEffect, describeEntry, isBookkeeping } from '../../client/describe/plain-words.js';
import type { Effect, HistoryEntry, Names } from '../../client/index.js';

export function Effects({ effects, names }: { effects: readonly Effect[]; names: Names }): VNode {
  return (
    <ul class="effects">
      {effects
        .filter((effect) => !isBookkeeping(effect))
        .map((effect) => (
          <li data-effect={effect.type}>{describeEffect(effect, names)}</li>
        ))}
    </ul>
  );
}

/** Who did what, without the consequences that `Effects` lists beneath it. */
export function headlineOf(entry: HistoryEntry, names: Names): string {
  const effects = entry.effects.filter(({ type }) => type === 'spend' || type === 'seal');
  return describeEntry({ ...entry, effects }, names);
}
