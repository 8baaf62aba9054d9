// No node knows of a draft until it is submitted, so the browser remembers those that were signed in it.
import type { VNode } from 'preact';
import type { Hash } from '../../protocol/encoding/hash.js';
import { printable } from '../../protocol/words/text.js';
import { Card } from '../parts/layout.js';
import { useCell } from '../state/cell.js';
import { connection } from '../state/connection.js';
import { StoredCell, storedRecords } from '../state/stored-cell.js';

type KeptDraft = Record<'id' | 'chain' | 'summary' | 'link', string>;

const drafts = new StoredCell<KeptDraft[]>('drafts', (stored) =>
  storedRecords(stored, ['id', 'chain', 'summary', 'link']).filter(({ link }) => link.startsWith('#/')),
);

export function keepDraft(draft: KeptDraft): void {
  drafts.set([draft, ...drafts.stored().filter(({ id }) => id !== draft.id)]);
}

export function forgetDraft(requestId: Hash): void {
  if (drafts.value.some(({ id }) => id === requestId)) drafts.set(drafts.stored().filter(({ id }) => id !== requestId));
}

export function KeptDrafts(): VNode | null {
  const { status } = useCell(connection);
  const kept = useCell(drafts).filter(({ chain }) => chain === status?.chain_id);
  if (kept.length === 0) return null;
  return (
    <Card title="Drafts you have signed">
      <ul class="ruled">
        {kept.map(({ id, summary, link }) => (
          <li key={id} class="row apart">
            <a class="whole" href={link}>
              {printable(summary)}
            </a>
            <button class="plain" onClick={() => forgetDraft(id)}>
              Remove from this list
            </button>
          </li>
        ))}
      </ul>
      <p class="faint small">Removing a draft does not take your signature back. It holds until the draft lapses.</p>
    </Card>
  );
}
