// Where the failed calls lie, by instance and caller. They are in no instance's history, so nothing else leads to them.
import type { Address } from '../protocol/keys/address.js';
import type { Entry, EntryPosition } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { sortable } from '../protocol/state/state.js';
import type { DiskWriter } from './disk.js';
import type { WriteBehind } from './write-behind.js';

const byCaller = (instanceId: Hash, caller: Address): string => `failed-call/${instanceId}/${caller}/`;

/** `entry` is the one at `position`. */
export function indexIfFailedCall(disk: DiskWriter, entry: Entry, { height, index }: EntryPosition): void {
  if (entry.type !== 'call' || entry.status !== 'failed' || !entry.instance_id || !entry.caller) return;
  disk.set(byCaller(entry.instance_id, entry.caller) + sortable(height) + sortable(index), '');
}

/** Oldest first. */
export async function listFailedCalls(
  disk: WriteBehind,
  { instanceId, caller, limit }: { instanceId: Hash; caller: Address; limit: number },
): Promise<EntryPosition[]> {
  const found = await disk.range({ prefix: byCaller(instanceId, caller), limit });
  return found.map(([key]) => ({
    height: Number.parseInt(key.slice(-24, -12), 16),
    index: Number.parseInt(key.slice(-12), 16),
  }));
}
