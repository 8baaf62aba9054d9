// The files that a user names on the command line.
import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { chmod, constants, copyFile, link, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { decodeText } from '../protocol/words/text.js';
import { causeOf, isSystemError, inputError } from './error-codes.js';

const LARGEST_FILE_MIB = 256;

/** Whichever way an editor saved it. */
export async function readTextFile(path: string): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > LARGEST_FILE_MIB * 2 ** 20) {
        throw inputError('FILE_ERROR', `Cannot read ${path}: it is larger than ${LARGEST_FILE_MIB} MiB.`);
      }
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
  return decodeText(Buffer.concat(chunks));
}

/** Undefined where it is not JSON. The parser's own message quotes the text, which may be a secret. */
export function parseJsonQuietly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export interface WriteOptions {
  /** Readable by its owner alone, from the first byte. */
  isPrivate?: boolean;
  /** Fail with FILE_EXISTS, and leave what is there. */
  mustBeNew?: boolean;
}

/** The file is whole or untouched, whenever the process or the machine stops. */
export async function writeTextFile(path: string, text: string, options: WriteOptions = {}): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    if (existing && options.mustBeNew) throw alreadyThere(path);
    // A pipe or a device is written to, not replaced.
    if (existing && !existing.isFile()) return await writeFile(path, text);
    const mode = options.isPrivate ? 0o600 : existing?.mode;
    await writeAtomically(existing ? await realpath(path) : path, text, mode, options.mustBeNew ? putNew : rename);
  } catch (error) {
    throw isSystemError(error, 'EEXIST') ? alreadyThere(path) : fileError('write', path, error);
  }
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function writeJsonFile(path: string, value: unknown, options?: WriteOptions): Promise<void> {
  return writeTextFile(path, jsonText(value), options);
}

async function writeAtomically(
  path: string,
  text: string,
  mode: number | undefined,
  put: typeof putNew,
): Promise<void> {
  const draft = join(dirname(path), `.${basename(path).slice(0, 32)}.${randomUUID()}`);
  try {
    await writeFile(draft, text, { flag: 'wx', mode, flush: true });
    if (mode !== undefined) await chmod(draft, mode);
    await put(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  await syncFolder(dirname(path));
}

/** A USB stick's file system may have no hard links. */
async function putNew(draft: string, path: string): Promise<void> {
  await link(draft, path).catch((error: unknown) => {
    if (!isSystemError(error, 'EPERM', 'ENOTSUP')) throw error;
    return copyFile(draft, path, constants.COPYFILE_EXCL);
  });
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and nor can a user who may only write to it.
  const folder = await open(path, 'r').catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

function alreadyThere(path: string): Error {
  return inputError('FILE_EXISTS', `${path} exists already, and is left as it is. Choose another name.`);
}

function fileError(verb: 'read' | 'write', path: string, error: unknown): unknown {
  if (!isSystemError(error)) return error;
  const missing =
    verb === 'read' ? 'there is no such file. Check its name' : 'its folder does not exist. Make it first';
  const cause = { ENOENT: missing, EISDIR: 'it is a folder. Name a file' }[String(error.code)] ?? causeOf(error);
  return inputError('FILE_ERROR', `Cannot ${verb} ${path}: ${cause}.`);
}
