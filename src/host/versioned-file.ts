import type * as z from 'zod';
import { messageOf, type StipulaError } from '../protocol/errors.js';
import { parseJson } from '../protocol/encoding/json.js';
import { parseWith } from '../protocol/encoding/schemas.js';
import { readTextFile } from '../system/files.js';
import { operatorError } from './error-codes.js';

/** Of a node's key, its settings and an operator's description. */
export const FILE_FORMAT = 1;

const REMEDIES = {
  BAD_NODE_KEY: 'Restore it from a backup. Without one, make a key in a new folder with stipula node init.',
  BAD_SETTINGS: 'Mend it, or delete it and give the settings as flags once more.',
  BAD_FORK_FILE: 'The node wrote it when it found a fork. Once that is settled, move the file away.',
  BAD_DESCRIPTION: "A node's description is what stipula node init writes. Ask its operator for a new copy.",
} as const;

type Code = keyof typeof REMEDIES;

export function badFile(code: Code, fact: string): StipulaError {
  return operatorError(code, `${fact}\n${REMEDIES[code]}`);
}

/** Every error names the file. */
export async function readVersionedFile<T>(path: string, schema: z.ZodType<T>, code: Code): Promise<T> {
  const text = await readTextFile(path);
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    // A parser's message quotes the text, which in a key file is the secret.
    throw badFile(code, code === 'BAD_NODE_KEY' ? `${path} is damaged.` : `${path}: ${messageOf(error)}`);
  }
  const format = (value as { format?: unknown } | null)?.format;
  if (typeof format === 'number' && format > FILE_FORMAT) {
    const message = `${path} has format ${format}, and this release reads format ${FILE_FORMAT}. Upgrade stipula.`;
    throw operatorError('NEWER_FORMAT', message);
  }
  try {
    return parseWith(schema, value, code, path);
  } catch (error) {
    throw badFile(code, messageOf(error));
  }
}
