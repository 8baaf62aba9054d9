// `--out` replaces only an earlier file of the kind that it writes, so a slip cannot cost a key or a contract's source.
import { realpath, stat } from 'node:fs/promises';
import { inputError } from '../../system/error-codes.js';
import { jsonText, parseJsonQuietly, readTextFile, writeTextFile } from '../../system/files.js';

function hasMembers(...members: string[]): (text: string) => boolean {
  return (text) => {
    const value = parseJsonQuietly(text);
    return value instanceof Object && members.every((member) => Object.hasOwn(value, member));
  };
}

const KINDS = {
  'an artifact': hasMembers('compiler_version', 'bytecode'),
  'a request': hasMembers('message', 'signatures'),
  'a record': hasMembers('instance_id', 'proof'),
  'compiled bytecode': (text: string) => text.startsWith('timeunit '),
  'a calendar of deadlines': (text: string) =>
    /^BEGIN:VCALENDAR\s+VERSION:2.0\s+PRODID:-\/\/stipula-network/.test(text),
  'a graph': (text: string) => /^(stateDiagram-v2|<svg [^>]*"stipula-diagram")/.test(text),
};

/** `content` is text, or a value to write as JSON. */
export async function writeOutFile(path: string, kind: keyof typeof KINDS, content: string | object): Promise<void> {
  if (path === '') throw inputError('USAGE', '--out is empty. Name the file to write.');
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isFile() && existing.size > 0 && !KINDS[kind](await readTextFile(path))) {
    throw inputError('FILE_EXISTS', `${path} exists and is not ${kind}, so it is left as it is. Choose another name.`);
  }
  await writeTextFile(path, typeof content === 'string' ? content : jsonText(content));
}

/** Guards a command's input against its own `--out`. */
export async function checkNotSameFile(input: string, out: string): Promise<void> {
  const [from, to] = await Promise.all([input, out].map((path) => realpath(path).catch(() => path)));
  if (from === to) throw inputError('USAGE', `--out would write over ${input}. Name another file.`);
}
