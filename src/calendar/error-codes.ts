import { StipulaError } from '../protocol/errors.js';

export const CALENDAR_ERRORS = {
  UNKNOWN_ZONE: 'The text is neither an offset nor the name of a time zone that this computer knows.',
  INVALID_HOLIDAYS: 'A holiday is not a date or is an ambiguous one, or the list is empty or too long.',
} as const;

export function calendarError(code: keyof typeof CALENDAR_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
