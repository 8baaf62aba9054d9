import type * as z from 'zod';
import { messageOf } from '../../protocol/errors.js';
import { parseJson } from '../../protocol/json.js';
import { parseWith } from '../../protocol/schemas.js';
import { readTextFile } from '../frame/files.js';
import { operatorError, type OPERATOR_ERRORS } from './error-codes.js';

/** Of a node's key, its settings and an operator's description. */
export const FILE_FORMAT = 1;

type Code = keyof typeof OPERATOR_ERRORS;

/** Every error names the file. */
export async function readVersionedFile<T>(path: string, schema: z.ZodType<T>, code: Code): Promise<T> {
  const text = await readTextFile(path);
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    // A parser's message quotes the text, which in a key file is the secret.
    throw operatorError(code, code === 'BAD_NODE_KEY' ? `${path} is damaged.` : `${path}: ${messageOf(error)}`);
  }
  const format = (value as { format?: unknown } | null)?.format;
  if (typeof format === 'number' && format > FILE_FORMAT) {
    const message = `${path} has format ${format}, and this release reads format ${FILE_FORMAT}. Upgrade stipula.`;
    throw operatorError('NEWER_FORMAT', message);
  }
  return parseWith(schema, value, code, path);
}
