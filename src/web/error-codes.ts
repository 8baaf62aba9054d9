import { StipulaError } from '../protocol/errors.js';

export const PAGE_ERROR_CODES = {
  BAD_LINK: "A draft's link is damaged, incomplete or of a newer version.",
  BAD_KEY_NAME: 'A name for an account is empty, too long or taken.',
  KEY_EXISTS: 'This browser already has that key.',
  KEY_NOT_HELD: 'This browser does not have the key that must sign.',
  STORAGE_REFUSED: 'The browser would not store something that must not be lost.',
  FILE_TOO_LARGE: 'A chosen file is larger than anything that the page reads.',
  PAGE_INCOMPLETE: 'A part of the page could not be fetched from the node.',
} as const;

export function pageError(code: keyof typeof PAGE_ERROR_CODES, message: string): StipulaError {
  return new StipulaError(code, message);
}
