import type { DeclaredType } from '../../protocol/values/value.js';

/** What stands in a suggested command for a value that the user must choose. */
export const PLACEHOLDERS: Record<DeclaredType, string> = {
  number: 'NUMBER',
  integer: 'NUMBER',
  bool: 'TRUE_OR_FALSE',
  text: 'TEXT',
  instant: 'DATE',
  duration: 'DURATION',
  span: 'DURATION',
  time: 'TIME',
  party: 'ROLE',
  open: 'VALUE',
};
