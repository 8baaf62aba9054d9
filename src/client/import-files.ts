// Finds the files that a contract imports. The SDK also runs in browsers, so Node's modules are asked for, not imported.
import type { ImportReader } from '../language/link.js';
import { decodeText } from '../protocol/words/text.js';
import { invalidOption } from './errors.js';

/** Room for the longest source, in any encoding. */
const LARGEST_BYTES = 4_000_000;

/** For the contract in `file`: beside the file that imports, or else in a `node_modules` there or further up. */
export function importsOf(file: string): ImportReader {
  if (typeof process === 'undefined' || !('getBuiltinModule' in process)) {
    throw invalidOption('`file` needs Node, which can read the files that a contract imports.');
  }
  const fs = process.getBuiltinModule('node:fs');
  const paths = process.getBuiltinModule('node:path');
  const isFile = (path: string): boolean => fs.existsSync(path) && fs.statSync(path).isFile();

  function placesFor(path: string, folder: string): string[] {
    const places = [paths.join(folder, path)];
    if (/^\.\.?[/\\]/.test(path)) return places;
    for (let above = folder, below = ''; above !== below; [below, above] = [above, paths.dirname(above)]) {
      places.push(paths.join(above, 'node_modules', path));
    }
    return places;
  }

  return (path, from = file) => {
    if (paths.isAbsolute(path)) return { fault: 'Give its path from the folder of this file.' };
    try {
      const places = placesFor(path, paths.dirname(paths.resolve(from)));
      const found = places.flatMap((place) => [place, `${place}.stipula`]).find(isFile);
      if (found === undefined) {
        return { fault: `There is no such file beside this one${places.length > 1 ? ' or in node_modules' : ''}.` };
      }
      if (fs.statSync(found).size > LARGEST_BYTES) return { fault: 'It is too large to be Stipula source.' };
      return { file: fs.realpathSync(found), text: decodeText(fs.readFileSync(found)) };
    } catch (error) {
      if (!(error instanceof Error) || !('code' in error)) throw error;
      return { fault: `The system refused to read it (${String(error.code)}).` };
    }
  };
}
