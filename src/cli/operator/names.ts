import { printable } from '../../protocol/words/text.js';
import { inputError } from '../../system/error-codes.js';

/** A validator's or a chain's, as `--name` gives it. */
export function parseName(text: string, longest: number): string {
  const name = text.trim().normalize();
  if (name !== '' && name.length <= longest && printable(name) === name) return name;
  throw inputError('USAGE', `--name must be 1 to ${longest} visible characters.`);
}
