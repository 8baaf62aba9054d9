import { HaltError } from '../protocol/errors.js';

export const STORAGE_ERRORS = {
  FOLDER_IN_USE: 'Another node is running on this data folder.',
  FOLDER_EMPTY: 'The data folder holds no chain, and none was given.',
  NEWER_FORMAT: 'The data folder was written by a newer release.',
  DISK_FULL: 'The disk has no room for another write.',
  DISK_FAILED: 'The data folder cannot be read or written.',
  STATE_CORRUPTED: 'What is on the disk does not match its hash.',
} as const;

export const WAY_BACK =
  'The data is damaged. Run `stipula node reset` on this folder to fetch the chain again from peers.';

export function storageError(code: keyof typeof STORAGE_ERRORS, message: string, cause?: unknown): HaltError {
  return new HaltError(code, message, { cause });
}
