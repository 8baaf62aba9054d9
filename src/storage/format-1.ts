// Brings a data folder of format 1 to format 2. That kept blocks in LevelDB, and wrote the tree's pages behind a journal.
// Each step is a checkpoint that also notes how far the migration has come, so it can be cut short anywhere.
import { blockHash, type CertifiedHeader } from '../protocol/blocks/block.js';
import { encodeEntry, type Entry } from '../protocol/blocks/entries.js';
import { listRoot } from '../protocol/encoding/merkle-list.js';
import { invariant } from '../protocol/errors.js';
import { toRequest, type Envelope } from '../protocol/requests/request.js';
import { sortable } from '../protocol/state/state.js';
import type { Archive } from './archive.js';
import type { Disk } from './disk.js';
import { storageError, WAY_BACK } from './error-codes.js';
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

/** Returns the length of what it moved. Format 1 read its history without a checksum, so damage may be met here first. */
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
  const headerText = take(`header/${sortable(height)}`);
  const [requests, entries] = [linesOf('requests/'), linesOf('entries/')];
  const block = checked(height, headerText, height < firstHeight ? undefined : { requests, entries });
  if (height < firstHeight) archive.storeHeader(block.certified);
  else archive.storeBlock(block.certified, () => requests, entries);
  // Release 1 had no index of failed calls.
  block.entries.forEach((entry, index) => indexIfFailedCall(disk, entry, { height, index }));
  return length;
}

/** A snapshot's header comes without lines. What is damaged must not get a checksum, so the migration stops before it. */
function checked(
  height: number,
  headerText = '',
  lines?: { requests: string[]; entries: string[] },
): { certified: CertifiedHeader; entries: Entry[] } {
  try {
    const certified = JSON.parse(headerText) as CertifiedHeader;
    const { header, certificate } = certified;
    invariant(header.height === height && blockHash(header) === certificate.block_hash, 'its header is certified');
    if (!lines) return { certified, entries: [] };
    const hashes = lines.requests.map((line) => toRequest(JSON.parse(line) as Envelope).envelopeHash);
    const entries = lines.entries.map((line) => JSON.parse(line) as Entry);
    invariant(listRoot(hashes) === header.requests_root, 'its requests have their root');
    invariant(
      listRoot(entries.map((entry) => encodeEntry(entry).hash)) === header.receipts_root,
      'and so do its entries',
    );
    return { certified, entries };
  } catch (error) {
    throw storageError('STATE_CORRUPTED', `Block ${height} is missing or changed. ${WAY_BACK}`, error);
  }
}
