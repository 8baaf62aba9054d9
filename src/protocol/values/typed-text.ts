/** Longer than any number, date or duration, and short enough that no pattern is slow on it. */
const MAX_TYPED_LENGTH = 400;

/**
 * Typed or pasted text with one plain space between its words and a plain minus sign. The characters are listed,
 * because `\s` follows the runtime's Unicode version. Text too long to be a value gives the empty text.
 */
export function tidyTyped(text: string): string {
  if (text.length > MAX_TYPED_LENGTH) return '';
  return text
    .replace(/[ \t\r\n\u00a0\u2007\u2009\u202f]+/g, ' ')
    .replace(/^ | $/g, '')
    .replaceAll('\u2212', '-');
}
