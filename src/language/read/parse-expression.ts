import type { Cursor } from './cursor.js';
import { spanning } from '../diagnostic.js';
import { hintAfterValue } from './hints.js';
import { LANGUAGE_LIMITS } from '../limits.js';
import { PRECEDENCE, type BinaryOperator, type ExpressionSyntax, type LiteralSyntax } from './syntax.js';

export const BINARY_OPERATORS = Object.keys(PRECEDENCE);

/** Later passes walk expressions by recursion, so their depth is bounded here. */
interface Measured {
  expression: ExpressionSyntax;
  depth: number;
}

export function parseExpression(cursor: Cursor): ExpressionSyntax {
  return parseOperators(cursor, 1).expression;
}

export function parseLiteral(cursor: Cursor): LiteralSyntax | undefined {
  const { kind, value: text, span } = cursor.peek();
  if (cursor.accept(['true', 'false'])) return { kind: 'literal', form: 'bool', text, span };
  if (kind !== 'number' && kind !== 'duration' && kind !== 'text') return undefined;
  cursor.next();
  return { kind: 'literal', form: kind, text, span };
}

function parseOperators(cursor: Cursor, loosest: number): Measured {
  let { expression: left, depth } = parseOperand(cursor);
  while (cursor.at(BINARY_OPERATORS)) {
    const operator = cursor.peek().value as BinaryOperator;
    if (PRECEDENCE[operator] < loosest) break;
    if (operator === '<' && cursor.at('>', 1)) {
      cursor.fail('SYNTAX', cursor.peek().span, '<> has no meaning here.', 'Write != for "is not".');
    }
    cursor.next();
    const { expression: right, depth: rightDepth } = parseOperators(cursor, PRECEDENCE[operator] + 1);
    left = { kind: 'binary', operator, left, right, span: spanning(left.span, right.span) };
    depth = Math.max(depth, rightDepth) + 1;
    if (depth > LANGUAGE_LIMITS.expressionDepth) {
      const message = `This expression is more than ${LANGUAGE_LIMITS.expressionDepth} operators deep.`;
      cursor.fail('LIMIT_EXCEEDED', right.span, message, 'Keep a part of it in a field.');
    }
  }
  if (cursor.at('=')) {
    const suggestion = 'Compare with ==, <= or >=, or set a field with value -> field.';
    cursor.fail('SYNTAX', cursor.peek().span, 'A single = has no meaning here.', suggestion);
  }
  return { expression: left, depth };
}

function parseOperand(cursor: Cursor): Measured {
  const { span, value } = cursor.peek();
  if (cursor.accept(['-', '!'])) {
    const { expression: operand, depth } = cursor.nested(() => parseOperand(cursor));
    const operator = value === '-' ? '-' : '!';
    return { expression: { kind: 'unary', operator, operand, span: cursor.since(span) }, depth: depth + 1 };
  }
  if (cursor.accept('(')) {
    const { expression, depth } = cursor.nested(() => parseOperators(cursor, 1));
    cursor.expect(')', 'to close the bracket', hintAfterValue(cursor));
    return { expression: expression.kind === 'name' ? expression : { ...expression, span: cursor.since(span) }, depth };
  }
  if (atCall(cursor)) return cursor.nested(() => parseCall(cursor));
  if (cursor.accept('now')) return { expression: { kind: 'now', span }, depth: 0 };
  return { expression: parseLiteral(cursor) ?? { kind: 'name', ...cursor.name('a value') }, depth: 0 };
}

/** A bracket on the next line may start the next event. */
function atCall(cursor: Cursor): boolean {
  const { kind, span } = cursor.peek();
  return kind === 'name' && cursor.at('(', 1) && cursor.peek(1).span.line === span.line;
}

function parseCall(cursor: Cursor): Measured {
  const name = cursor.name('a function');
  cursor.next();
  const given = cursor.at(')') ? [] : [parseOperators(cursor, 1)];
  while (cursor.accept(',')) {
    if (given.push(parseOperators(cursor, 1)) <= LANGUAGE_LIMITS.arguments) continue;
    cursor.fail('LIMIT_EXCEEDED', name.span, `A call has at most ${LANGUAGE_LIMITS.arguments} arguments.`);
  }
  cursor.expect(')', `or a comma in the call of ${name.text}`, hintAfterValue(cursor));
  cursor.noteAddition('call', name.span);
  return {
    expression: {
      kind: 'call',
      name,
      arguments: given.map(({ expression }) => expression),
      span: cursor.since(name.span),
    },
    depth: Math.max(0, ...given.map(({ depth }) => depth)) + 1,
  };
}
