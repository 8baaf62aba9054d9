import { closeSync, constants, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../protocol/encoding/hash.js';
import { MARK_FILE, type HighWaterMark } from './disk.js';

/** Every line has the same length, so each covers the one before. */
const lineFor = (height: number): string =>
  `${String(height).padStart(16, '0')} ${sha256(String(height)).slice(0, 8)}\n`;

/** Undefined for a file that is missing or damaged. */
export function readMark(folder: string): number | undefined {
  try {
    const line = readFileSync(join(folder, MARK_FILE), 'latin1');
    const height = Number.parseInt(line, 10);
    return line === lineFor(height) ? height : undefined;
  } catch {
    return undefined;
  }
}

/** It is not synced, which would cost as much as the block: a power cut may leave it low, and a low mark does no harm. */
export class MarkFile implements HighWaterMark {
  height: number | undefined;
  private readonly descriptor: number;

  constructor(
    folder: string,
    private readonly guarded: <T>(task: () => T) => T,
  ) {
    this.height = readMark(folder);
    this.descriptor = this.guarded(() => openSync(join(folder, MARK_FILE), constants.O_WRONLY | constants.O_CREAT));
  }

  raiseTo(height: number): void {
    if (height <= (this.height ?? -1)) return;
    this.guarded(() => writeSync(this.descriptor, lineFor(height), 0));
    this.height = height;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
