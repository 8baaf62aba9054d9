import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Level } from 'level';
import { messageOf, type HaltError } from '../protocol/errors.js';
import type { Disk } from './disk.js';
import { storageError } from './error-codes.js';
import { MarkFile, readMark } from './high-water-mark.js';
import { HistoryFile } from './history-file.js';

const MIB = 1024 * 1024;

/** LevelDB maps each open table into memory, so their number and size bound what a large chain keeps resident. */
const TUNING = { writeBufferSize: 6 * MIB, cacheSize: 4 * MIB, maxFileSize: MIB, maxOpenFiles: 74 };

/** `level` declares only what a browser has too. */
interface Compacting {
  compactRange(start: string, end: string): Promise<void>;
}

/** Creates the folder if need be. Every failure of the disk is thrown as a `HaltError`. */
export async function openLevelDisk(folder: string): Promise<Disk> {
  // LevelDB takes a folder that has lost its file CURRENT for a new one, and would delete what is in it.
  const db = new Level<string, string>(folder, { ...TUNING, createIfMissing: !readMark(folder) });
  const fail = (error: unknown): never => {
    throw explain(folder, error);
  };
  const guarded = <T>(task: () => T): T => {
    try {
      return task();
    } catch (error) {
      return fail(error);
    }
  };
  await db.open().catch(fail);
  const mark = new MarkFile(folder, guarded);
  const history = new HistoryFile(folder, guarded, fail);

  return {
    mark,
    history,
    droppedWrites: tellsOfDroppedWrites(join(folder, 'LOG')),

    get: (key) => guarded(() => db.getSync(key)),

    range({ prefix, beyond, reverse = false, limit }) {
      const end = `${prefix}\x7f`;
      const bounds = reverse
        ? { gte: prefix, lt: beyond ?? end }
        : { ...(beyond ? { gt: beyond } : { gte: prefix }), lt: end };
      return db
        .iterator({ ...bounds, reverse, limit })
        .all()
        .catch(fail);
    },

    write(batch) {
      // A chained batch costs a third of an array of operations.
      const chained = db.batch();
      for (const [key, value] of batch) {
        if (value === null) chained.del(key);
        else chained.put(key, value);
      }
      return chained.write({ sync: true }).catch(fail);
    },

    reclaim: (prefix) => (db as unknown as Compacting).compactRange(prefix, `${prefix}\x7f`).catch(fail),

    freeze() {
      const snapshot = db.snapshot();
      return { get: (key) => guarded(() => db.getSync(key, { snapshot })), release: () => snapshot.close() };
    },

    async close() {
      if (db.status === 'open') for (const file of [mark, history]) file.close();
      await db.close();
    },
  };
}

/** LevelDB says so in its diary, which it begins anew at each opening, and nowhere else. */
function tellsOfDroppedWrites(diary: string): boolean {
  return existsSync(diary) && /: dropping \d+ bytes; |Ignoring error /.test(readFileSync(diary, 'latin1'));
}

function explain(folder: string, error: unknown): HaltError {
  const cause = (error instanceof Error && error.cause) || error;
  const detail = messageOf(cause);
  if ((cause as { code?: string }).code === 'LEVEL_LOCKED') {
    return storageError('FOLDER_IN_USE', `Another node is using ${folder}. Stop it, or choose another folder.`, error);
  }
  if (/no space left|quota exceeded|file too large/i.test(detail)) {
    const message = `The disk that holds ${folder} is full. Free some space and start the node again; nothing is lost.`;
    return storageError('DISK_FULL', message, error);
  }
  return storageError('DISK_FAILED', `The data in ${folder} cannot be read or written: ${detail}.`, error);
}
