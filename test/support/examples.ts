import { readdirSync, readFileSync } from 'node:fs';
import { importsOf } from '../../src/client/import-files.js';
import { link } from '../../src/language/link.js';
import { plainLines } from '../../src/protocol/words/text.js';

/** A contract's source with the formulas that it imports, as it is deployed. */
export const wholeSource = (path: string) => link(plainLines(readFileSync(path, 'utf8')), importsOf(path)).source;

/** The example contracts. The file of formulas beside them is none. */
export const EXAMPLES = readdirSync('devnet/contracts')
  .filter((name) => name.endsWith('.stipula') && name !== 'formulas.stipula')
  .map((name) => ({ name, path: `devnet/contracts/${name}`, source: wholeSource(`devnet/contracts/${name}`) }));
