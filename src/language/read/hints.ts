// What to write instead, where an author has written what prose or another language would.
import { AMOUNT_HINT } from './lexer.js';
import type { Cursor } from './cursor.js';

const ONE_WORD = 'A name is one word. Join its parts with _, as in monthly_rent.';
const UNIT_WORD = /^(second|minute|hour|day|week|month|year)s?$|^[smhDMY]$/;

/** For a token that can neither go on with the expression before it nor end it. */
export function hintAfterValue(cursor: Cursor): string | undefined {
  const { kind, value } = cursor.peek();
  if (cursor.at(['and', 'AND', 'or', 'OR'])) return 'Write && for "and", and || for "or".';
  if (cursor.at(['not', 'NOT'], -1)) return 'Write ! for "not".';
  if (cursor.at('then')) return 'Leave it out: if x > 0 { ... } else { ... }';
  if (cursor.at('=>') && !cursor.at('@', 1)) return 'Write >= for "at least".';
  if (cursor.peek(-1).kind !== 'number') return undefined;
  if (cursor.at(',')) return 'Write numbers without commas, as 1500 or 0.5.';
  if (kind !== 'name') return undefined;
  if (UNIT_WORD.test(value)) return 'Write a duration without a space, as 30s, 5m, 2h, 14D, 3M or 1Y.';
  return /^[A-Z]{3,4}$/.test(value) ? AMOUNT_HINT : undefined;
}

/** For a token that stands where a list of names should go on or end. */
export function hintAfterName(cursor: Cursor): string | undefined {
  if (cursor.at(['and', 'or'])) return 'Put commas between the names.';
  return cursor.peek().kind === 'name' && cursor.peek(-1).kind === 'name' && !cursor.atLineStart ? ONE_WORD : undefined;
}
