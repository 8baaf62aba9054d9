import { join } from 'node:path';
import { skip } from './skip.js';

/** A function from a name in a folder of public contracts to its path, or undefined where there is no such folder. */
export function openCorpus(what: string, variable: 'STIPULA_CORPUS' | 'STIPULA_CASES' = 'STIPULA_CORPUS') {
  const folder = process.env[variable];
  if (folder) return (name: string) => join(folder, name);
  skip(what, `${variable} is not set`);
  return undefined;
}
