// The source that is being written. It stays in the browser until it is deployed.
import { StoredCell } from '../state/stored-cell.js';

/** The build fills this in from devnet/contracts. */
declare const EXAMPLE_SOURCES: Record<string, string>;

export const EXAMPLES = new Map(Object.entries(EXAMPLE_SOURCES));

export const manuscript = new StoredCell('source', (stored) =>
  typeof stored === 'string' ? stored : (EXAMPLES.get('rental') ?? ''),
);

/** Asks first where that would lose the person's own work. Gives whether it was replaced. */
export function replaceManuscript(source: string): boolean {
  const isOwnWork = !['', source, ...EXAMPLES.values()].includes(manuscript.value);
  if (isOwnWork && !confirm('Replace the contract that you are writing?')) return false;
  manuscript.set(source);
  return true;
}
