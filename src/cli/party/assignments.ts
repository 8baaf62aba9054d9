import { quote } from '../../protocol/errors.js';
import { inputError } from '../../system/error-codes.js';

/** Reads words such as `price=12.50`. The value is all that follows the first `=`, exactly as it was typed. */
export function parseAssignments(words: readonly string[], form: string): Record<string, string> {
  const values = new Map<string, string>();
  for (const word of words) {
    const at = word.indexOf('=');
    if (at < 1) {
      const hint = 'Put no space around =, and put quotes around a value that has spaces';
      throw inputError('USAGE', `${quote(word)} is not of the form ${form}. ${hint}.`);
    }
    const name = word.slice(0, at);
    if (values.has(name)) throw inputError('USAGE', `${quote(name)} is given twice. Give it once.`);
    values.set(name, word.slice(at + 1));
  }
  return Object.fromEntries(values);
}
