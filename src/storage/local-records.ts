// What a node keeps for itself, by name. Its votes go through the log, since every round waits for them.
import type { Header } from '../protocol/blocks/block.js';
import { HaltError } from '../protocol/errors.js';
import { linesIn } from './archive.js';
import type { Disk } from './disk.js';
import { storageError } from './error-codes.js';
import { Log, type LogRecord } from './log.js';
import { checkpointOf } from './write-behind.js';

const PREFIX = 'local/';
const MOST_RECORDS = 100_000;
/** In the order of the texts of the log's record, of which the second is there only if it has changed. */
export const VOTE_RECORDS = ['votes', 'locked-block'] as const;
/** A locked block is its header's line, and then either its requests' lines or this and their offset in the log. */
const IN_LOG = '\n@';

export const localKey = (name: string): string => PREFIX + name;

export const lockedBlockText = (header: Header, requestsAt: number): string =>
  JSON.stringify(header) + IN_LOG + requestsAt;

export function lockedBlockLines(text: string, log: Log): string[] {
  const [header = '', offset] = text.split(IN_LOG);
  return offset === undefined ? text.split('\n') : [header, ...linesIn(log.read(Number(offset)))];
}

export function votesIn(record: LogRecord): [name: string, text: string][] {
  return VOTE_RECORDS.slice(0, record.count).map((name, index) => [name, record.text(index)]);
}

/** From a disk of any known format, on which the store may not open, and in a form that another store can save. */
export async function salvageLocalRecords(disk: Disk): Promise<Record<string, string>> {
  return localRecordsOf(disk, await disk.range({ prefix: PREFIX, limit: MOST_RECORDS }));
}

/** `stored` are those of the last checkpoint. */
export function localRecordsOf(disk: Disk, stored: [key: string, text: string][]): Record<string, string> {
  const log = new Log(disk.history, (offset) => {
    throw storageError('STATE_CORRUPTED', `The history is damaged at byte ${offset}, and later votes may lie there.`);
  });
  const records = new Map(stored.map(([key, text]) => [key.slice(PREFIX.length), text]));
  for (const record of log.recordsFrom(checkpointOf(disk))) {
    if (record.kind === 'votes') for (const [name, text] of votesIn(record)) records.set(name, text);
  }
  const locked = records.get('locked-block');
  try {
    if (locked) records.set('locked-block', lockedBlockLines(locked, log).join('\n'));
  } catch (error) {
    if (!(error instanceof HaltError)) throw error;
    // A lock holds without its block, which others can propose again.
    records.delete('locked-block');
  }
  return Object.fromEntries(records);
}
