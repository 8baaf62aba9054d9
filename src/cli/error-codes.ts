import { StipulaError } from '../protocol/errors.js';

export const COMMAND_ERRORS = {
  USAGE: 'The command line is not one that the command takes.',
  FILE_ERROR: 'A file could not be read or written.',
  FILE_EXISTS: 'The file exists, and the command does not replace files of its kind.',
  INTERNAL_ERROR: 'The command met a fault of its own.',
} as const;

export function commandError(code: keyof typeof COMMAND_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
