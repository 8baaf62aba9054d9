import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('stipula-network/package.json'));

/** The path of one of the package's own files, whether this code runs from src, from dist or in the command's bundle. */
export function packageFile(path: string): string {
  return join(ROOT, path);
}
