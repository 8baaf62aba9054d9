// A listing that is copied from a paper brings its line numbers along.
import type { Token } from './lexer.js';
import { BINARY_OPERATORS } from './parse-expression.js';

const AFTER_A_NUMBER = ['->', '-o', '>>', ')', ',', ...BINARY_OPERATORS];
/** Fewer may be chance. */
const LEAST_NUMBERED = 3;

/** The first line number, if lines start with rising numbers that are no part of an expression. */
export function firstLineNumber(tokens: readonly Token[]): Token | undefined {
  const numbers = tokens.filter((token, index) => {
    if (tokens[index - 1]?.span.endLine === token.span.line) return false;
    // Without a space after it, the number has swallowed the first word.
    if (token.kind === 'duration') return /^\d+\D{2}/.test(token.value);
    const next = tokens[index + 1];
    return token.kind === 'number' && !(next?.kind === 'symbol' && AFTER_A_NUMBER.includes(next.value));
  });
  const values = numbers.map(({ value }) => Number.parseInt(value, 10));
  const rising = values.filter((value, index) => value > (values[index - 1] ?? -1)).length;
  return rising >= LEAST_NUMBERED && rising >= 0.8 * values.length ? numbers[0] : undefined;
}
