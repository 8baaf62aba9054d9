import type { HaltError } from '../protocol/errors.js';
import { MARK_FILE } from '../storage/disk.js';
import type { Store } from '../storage/store.js';
import { haltError } from './error-codes.js';

export function describeLoss({ head }: Store, reached: number): string {
  return `This node had reached height ${reached} or more, and its data now ends at ${head.height}.`;
}

export function lostBlocks(store: Store, reached: number): HaltError {
  const remedy =
    'The blocks between are missing, and receipts may have been given for them. Start this node beside one that ' +
    'holds them, and it fetches them. If no node does, restore a later backup, or give them up for good by ' +
    `deleting the file data/${MARK_FILE} in its folder.`;
  return haltError('HISTORY_MISSING', `${describeLoss(store, reached)} ${remedy}`);
}
