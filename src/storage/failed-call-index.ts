// Where the failed calls lie, by instance and caller. They are in no instance's history, so nothing else leads to them.
import type { Address } from '../protocol/keys/address.js';
import type { Entry, EntryPosition } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { sortable } from '../protocol/state/state.js';
import type { Batch } from './disk.js';
import type { WriteQueue } from './write-queue.js';

/** The last block that the index covers. Release 1 stores blocks without moving it. */
const INDEXED_THROUGH = 'failed-calls-indexed';
const ENTRIES_PER_WRITE = 20_000;

const byCaller = (instanceId: Hash, caller: Address): string => `failed-call/${instanceId}/${caller}/`;

/** `entry` is the one at `position`. */
function indexIfFailedCall(batch: Batch, entry: Entry, { height, index }: EntryPosition): void {
  if (entry.type !== 'call' || entry.status !== 'failed' || !entry.instance_id || !entry.caller) return;
  batch.set(byCaller(entry.instance_id, entry.caller) + sortable(height) + sortable(index), '');
}

export function indexFailedCalls(batch: Batch, height: number, entries: readonly { entry: Entry }[]): void {
  entries.forEach(({ entry }, index) => indexIfFailedCall(batch, entry, { height, index }));
  batch.set(INDEXED_THROUGH, String(height));
}

/** Covers the blocks that release 1 stored. If it is cut short, the next start goes on from where it was. */
export async function completeFailedCallIndex(
  disk: WriteQueue,
  archive: { entryLines(height: number): string[] },
  held: { first: number; last: number },
): Promise<void> {
  let batch: Batch = new Map();
  let unsaved = 0;
  for (let height = Math.max(held.first, Number(disk.get(INDEXED_THROUGH) ?? 0) + 1); height <= held.last; height++) {
    const lines = archive.entryLines(height);
    lines.forEach((line, index) => {
      // Most are ruled out without being parsed.
      if (line.includes('"status":"failed"')) indexIfFailedCall(batch, JSON.parse(line) as Entry, { height, index });
    });
    unsaved += 1 + lines.length;
    if (unsaved < ENTRIES_PER_WRITE && height < held.last) continue;
    await disk.write(batch.set(INDEXED_THROUGH, String(height)));
    [batch, unsaved] = [new Map(), 0];
  }
}

/** Oldest first. */
export async function listFailedCalls(
  disk: WriteQueue,
  { instanceId, caller, limit }: { instanceId: Hash; caller: Address; limit: number },
): Promise<EntryPosition[]> {
  const found = await disk.range({ prefix: byCaller(instanceId, caller), limit });
  return found.map(([key]) => ({
    height: Number.parseInt(key.slice(-24, -12), 16),
    index: Number.parseInt(key.slice(-12), 16),
  }));
}
