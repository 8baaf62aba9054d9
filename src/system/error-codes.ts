import { getSystemErrorMap } from 'node:util';
import { StipulaError } from '../protocol/errors.js';

export const INPUT_ERRORS = {
  USAGE: 'The command line is not one that the command takes.',
  FILE_ERROR: 'A file could not be read or written.',
  FILE_EXISTS: 'The file exists, and is not one that the command may replace.',
} as const;

export function inputError(code: keyof typeof INPUT_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}

export function isSystemError(error: unknown, ...codes: string[]): error is NodeJS.ErrnoException {
  if (!(error instanceof Error) || !('syscall' in error) || !('code' in error)) return false;
  return codes.length === 0 || codes.includes(String(error.code));
}

/** The system's own words, such as "permission denied". */
export function causeOf(error: NodeJS.ErrnoException): string {
  return getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
}
