import {
  closeSync,
  constants,
  fdatasync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { HISTORY_FILE, type GrowingFile } from './disk.js';

const syncData = promisify(fdatasync);

/** Only the sync waits for the device, so only it is left to another thread. */
export class HistoryFile implements GrowingFile {
  size: number;
  private readonly descriptor: number;

  constructor(
    folder: string,
    private readonly guarded: <T>(task: () => T) => T,
    private readonly fail: (error: unknown) => never,
  ) {
    this.descriptor = guarded(() => openSync(join(folder, HISTORY_FILE), constants.O_RDWR | constants.O_CREAT));
    this.size = guarded(() => fstatSync(this.descriptor).size);
    if (this.size === 0) guarded(() => syncFolder(folder));
  }

  read(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - offset)));
    return bytes.subarray(
      0,
      this.guarded(() => readSync(this.descriptor, bytes, 0, bytes.length, offset)),
    );
  }

  append(bytes: Buffer): void {
    for (let done = 0; done < bytes.length;) {
      done += this.guarded(() => writeSync(this.descriptor, bytes, done, bytes.length - done, this.size + done));
    }
    this.size += bytes.length;
  }

  truncate(size: number): void {
    this.guarded(() => ftruncateSync(this.descriptor, size));
    this.size = size;
  }

  sync(): Promise<void> {
    return syncData(this.descriptor).catch(this.fail);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** A new file outlives a power cut only once its folder is synced. Windows neither needs nor allows that. */
function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
