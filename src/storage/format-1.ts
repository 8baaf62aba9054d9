// Brings a data folder of format 1 to format 2. That kept blocks in LevelDB, and wrote the tree's pages behind a journal.
// Each step is a checkpoint that also notes how far the migration has come, so it can be cut short anywhere.
import type { CertifiedHeader } from '../protocol/blocks/block.js';
import type { Entry } from '../protocol/blocks/entries.js';
import { sortable } from '../protocol/state/state.js';
import type { Archive } from './archive.js';
import type { Disk } from './disk.js';
import { indexIfFailedCall } from './failed-call-index.js';
import type { StateTree } from './state-tree.js';
import { valueKey } from './state-view.js';
import type { WriteBehind } from './write-behind.js';

/** The last block that has been moved. It is there only during the migration. */
export const MIGRATED = 'migrated-through';
const COLUMNS = ['header/', 'requests/', 'entries/'] as const;
const STEP_LENGTH = 8 * 1024 * 1024;

export const MIGRATING = 'Moving the blocks to data format 2, which is safe to interrupt';

export type MigrationProgress = (height: number, ofHeight: number) => void;

interface Parts {
  device: Disk;
  disk: WriteBehind;
  archive: Archive;
  tree: StateTree;
}

/** `held` are the heights whose requests are here. The first checkpoint also takes what the caller has set. */
export async function migrateFormat1(
  { device, disk, archive, tree }: Parts,
  held: { first: number; last: number },
  { blocksPerStep, onProgress }: { blocksPerStep: number; onProgress?: MigrationProgress },
): Promise<void> {
  await mendTree(disk, tree);
  let height = Number(disk.get(MIGRATED) ?? Math.max(0, held.first - 2));
  for (;;) {
    await disk.set(MIGRATED, String(height)).checkpoint();
    onProgress?.(height, held.last);
    if (height >= held.last) break;
    const last = Math.min(held.last, height + blocksPerStep);
    for (let length = 0; height < last && length < STEP_LENGTH;)
      length += moveBlock(disk, archive, ++height, held.first);
  }
  for (const prefix of COLUMNS) await device.reclaim(prefix);
  await disk.set(MIGRATED, null).set('failed-calls-indexed', null).checkpoint();
}

/** The journal names the keys that changed since the pages were written. */
async function mendTree(disk: WriteBehind, tree: StateTree): Promise<void> {
  const journal = await disk.range({ prefix: 'journal/', limit: Infinity });
  const keys = journal.flatMap(([, keys]) => (keys === '' ? [] : keys.split(' ')));
  if (keys.length > 0) tree.apply(tree.prepare(new Map(keys.map((key) => [key, disk.get(valueKey(key)) ?? null]))));
  tree.flush();
  for (const [name] of journal) disk.set(name, null);
}

/** Returns the length of what it moved. A block that is missing stays so, for the store to report. */
function moveBlock(disk: WriteBehind, archive: Archive, height: number, firstHeight: number): number {
  let length = 0;
  const take = (key: string): string | undefined => {
    const text = disk.get(key);
    if (text !== undefined) disk.set(key, null);
    length += text?.length ?? 0;
    return text;
  };
  const linesOf = (column: (typeof COLUMNS)[number]): string[] => {
    const groups: string[] = [];
    for (let text; (text = take(`${column}${sortable(height)}/${groups.length}`)) !== undefined;) groups.push(text);
    return groups.flatMap((group) => group.split('\n'));
  };
  const certified = readable<CertifiedHeader>(take(`header/${sortable(height)}`));
  if (certified?.header?.height !== height) return length;
  if (height < firstHeight) {
    archive.storeHeader(certified);
    return length;
  }
  const [requests, entries] = [linesOf('requests/'), linesOf('entries/')];
  archive.storeBlock(certified, () => requests, entries);
  entries.forEach((line, index) => {
    // Release 1 had no index of failed calls. Most entries are ruled out without being parsed.
    const entry = line.includes('"status":"failed"') && readable<Entry>(line);
    if (entry) indexIfFailedCall(disk, entry, { height, index });
  });
  return length;
}

/** Format 1 read its history without a checksum, so damage may be met here first. */
function readable<T>(text: string | undefined): T | undefined {
  try {
    return JSON.parse(text ?? '') as T;
  } catch {
    return undefined;
  }
}
