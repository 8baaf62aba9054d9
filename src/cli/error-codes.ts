import { StipulaError } from '../protocol/errors.js';

export const COMMAND_ERRORS = {
  FILE_CHANGED: 'The file came to hold another request while it was being signed.',
  CANCELLED: 'The user said no, or gave no answer.',
  NO_SCENARIOS: 'There is no scenario file to run.',
  SCENARIOS_FAILED: 'A scenario did not end as it expects, or could not be read.',
  UNKNOWN_ACCOUNT: "The text is neither an address nor a name in the user's home.",
  KEY_NOT_HELD: "The account's key is not in the user's home.",
  KEY_IS_KEPT: 'The command never deletes a key.',
  NAME_TAKEN: 'A key or an address has that name already.',
  BAD_KEY_FILE: 'The file is not a key file, or is damaged.',
  NEWER_KEY_FILE: 'The key file was written by a newer version.',
  PASSPHRASE_NEEDED: 'A passphrase is needed, and none was given.',
  WRONG_PASSPHRASE: 'The passphrase does not open the key.',
  INTERNAL_ERROR: 'The command met a fault of its own.',
} as const;

export function commandError(code: keyof typeof COMMAND_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
