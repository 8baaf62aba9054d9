import { readRequestFile, type RequestFile } from '../../client/request-file.js';
import { StipulaError } from '../../protocol/errors.js';
import { readTextFile } from '../../system/files.js';
import { writeOutFile } from '../frame/out-file.js';

export async function readRequestAt(path: string): Promise<RequestFile> {
  return readRequestFile(await readTextFile(path)).catch((error: unknown) => {
    if (!(error instanceof StipulaError)) throw error;
    const remedy = 'A request file is what --out writes; ask its sender for a new copy.';
    throw new StipulaError(String(error.code), `${path} is not a request. ${error.message}\n${remedy}`);
  });
}

export function writeRequestAt(path: string, request: RequestFile): Promise<void> {
  return writeOutFile(path, 'a request', request);
}
