// The types and literals of bytecode text.
import { DECIMAL_PLACES, formatAmount } from '../../protocol/values/decimal.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import type { DeclaredType } from '../../protocol/values/value.js';
import { type Line, operandsOf, readText, refuse } from './bytecode-lines.js';
import type { Scalar } from '../values/operand.js';
import { type InputContext, readInput } from '../values/typed-input.js';

export type BytecodeType = DeclaredType | 'asset';

const TYPES = new Map<string, BytecodeType>([
  ['int', 'integer'],
  ['real', 'number'],
  ['float', 'number'],
  ['bool', 'bool'],
  ['str', 'text'],
  ['party', 'party'],
  ['addr', 'party'],
  ['asset', 'asset'],
  ['time', 'time'],
  ['instant', 'instant'],
  ['duration', 'duration'],
  ['span', 'span'],
  ['*', 'open'],
]);

export function readType(line: Line, word = '', hint = ''): BytecodeType {
  return (
    TYPES.get(word) ??
    refuse(line, `${quote(word)} is not a type. The types are ${[...TYPES.keys()].join(' ')}.${hint}`)
  );
}

export function readPlaces(line: Line, word: string): number {
  if (/^\d\d?$/.test(word) && Number(word) <= DECIMAL_PLACES) return Number(word);
  return refuse(line, `${quote(word)} is not a number of decimal places, from 0 to ${DECIMAL_PLACES}.`);
}

/** Gives an error of `read` the line that caused it. */
export function atLine<T>(line: Line, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof StipulaError) refuse(line, error.message);
    throw error;
  }
}

/** The value of `PUSH type literal`. */
export function readLiteral(line: Line, context: InputContext): Scalar {
  const [typeName, word = '', places] = operandsOf(line, 'PUSH <type> <value>', 2, 3);
  const type = readType(line, typeName);
  if (word.startsWith(':')) refuse(line, `the placeholder ${quote(word)} can only be pushed in args:.`);
  if (type === 'asset') refuse(line, 'an asset has no literal. It comes only from a payment.');
  if (places !== undefined && (type !== 'number' || !/^-?\d{1,60}$/.test(word))) {
    refuse(line, 'only a real has two operands, as in PUSH real 1250 2 for 12.50. Put a text with spaces in quotes.');
  }
  const text = places === undefined ? readText(line, word) : formatAmount(BigInt(word), readPlaces(line, places));
  return atLine(line, () => readInput(text, type, context));
}
