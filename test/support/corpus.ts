import { join } from 'node:path';
import { skip } from './skip.js';

/** A function from a name in the corpus of public contracts to its path, or undefined where there is no corpus. */
export function openCorpus(what: string) {
  const folder = process.env.STIPULA_CORPUS;
  if (folder) return (name: string) => join(folder, name);
  skip(what, 'STIPULA_CORPUS is not set');
  return undefined;
}
