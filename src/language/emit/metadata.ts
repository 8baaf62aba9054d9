import type { ContractMetadata } from '../../protocol/requests/contract.js';
import { contractMetadataSchema } from '../../protocol/requests/request-schema.js';
import type { Contract } from '../check/contract.js';

const TAG = /^@(name|version|author|licen[cs]e)\s+(.+)$/s;

/**
 * From the comment that opens the source: its lines `@name`, `@version`, `@author` and `@license`, and the rest as the
 * description. What is too long for a deployment is left out; the source still has it.
 */
export function metadataInSource({ name, comment = '' }: Contract): ContractMetadata {
  const lines = comment.split('\n');
  const tags = lines.map((line) => TAG.exec(line) ?? []);
  const tagged = (...words: string[]): string[] =>
    tags.flatMap(([, word = '', value = '']) => (words.includes(word) ? [value] : []));
  const authors = tagged('author');
  const found = {
    name: tagged('name')[0] ?? name,
    version: tagged('version')[0],
    authors: authors.length > 0 ? authors : undefined,
    license: tagged('license', 'licence')[0],
    description:
      lines
        .filter((line) => !TAG.test(line))
        .join('\n')
        .trim() || undefined,
  };
  const fits = ([key, value]: [string, unknown]): boolean => contractMetadataSchema.safeParse({ [key]: value }).success;
  return Object.fromEntries(Object.entries(found).filter(fits));
}
