import { LIMITS } from '../../protocol/limits.js';
import { printable } from '../../protocol/text.js';
import { commandError } from '../error-codes.js';

/** A validator's or a chain's, as `--name` gives it. */
export function parseName(text: string): string {
  const name = text.trim().normalize();
  if (name !== '' && name.length <= LIMITS.nameLength && printable(name) === name) return name;
  throw commandError('USAGE', `--name must be 1 to ${LIMITS.nameLength} visible characters.`);
}
