// Operators that do something else here than in a spreadsheet.
import type { Contract, Expression, Variable } from '../../language/check/contract.js';
import { printExpression } from '../../language/check/print.js';
import type { BinaryOperator } from '../../language/read/syntax.js';
import { parseDuration } from '../../protocol/values/duration.js';
import type { Value } from '../../protocol/values/value.js';
import { BUILT_INS } from '../../svm/values/functions.js';
import { assignmentsOf, partsOf, variablesIn } from '../search/uses.js';
import { type Warning, warning } from './wording.js';

type Binary = Extract<Expression, { kind: 'binary' }>;

function isOperation<Operator extends BinaryOperator>(
  expression: Expression,
  operator: Operator,
): expression is Binary & { operator: Operator } {
  return expression.kind === 'binary' && expression.operator === operator;
}

/** `(1 + rate) ^ years`. It compiles, because `years` is then taken for text. */
export function joinedNumbers(contract: Contract): Warning[] {
  const parts = partsOf(contract);
  const joins = parts.filter((part) => isOperation(part, '^'));
  const assignments = assignmentsOf(contract);
  const hashed = parts
    .flatMap((part) => (part.kind === 'call' && part.name === 'sha256' ? part.arguments : []))
    .flatMap((text) => [text, ...variablesIn(text).flatMap((variable) => assignments.get(variable) ?? [])]);
  const inner = new Set([...hashed, ...joins.flatMap(({ left, right }) => [left, right])].map(writtenOut));
  const worded = new Set(joins.filter(({ left, right }) => isWording(left) || isWording(right)));
  const texts = new Set<Variable>([
    ...contract.fields.filter(({ initial }) => initial?.type === 'text'),
    ...[...assignments].flatMap(([variable, values]) => (values.some(isWording) ? [variable] : [])),
    ...[...worded].flatMap(({ left, right }) =>
      [left, right].filter(({ kind }) => kind === 'read').flatMap(variablesIn),
    ),
  ]);
  const isText = (side: Expression): boolean =>
    isWording(side) || (side.kind === 'read' && 'type' in side.of && side.of.type === 'text' && texts.has(side.of));
  const stored = new Set([...assignments.values()].flat().map(writtenOut));
  return joins
    .filter((join) => !inner.has(join) && !isText(join.left) && !isText(join.right))
    .filter((join) => [join.left, join.right].some(isArithmetic) || (stored.has(join) && isNumber(join.left)))
    .map((join) =>
      warning(
        'JOINED_NUMBERS',
        join.span,
        '^ does not raise to a power. It writes its two sides one after the other, so 1.05 and 12 give the text "1.0512".',
        `For a power, write pow(${printExpression(join.left)}, ${printExpression(join.right)}).`,
      ),
    );
}

function writtenOut(expression: Expression): Expression {
  return expression.kind === 'formula' ? writtenOut(expression.value) : expression;
}

/** Text in quotes, a hash, or a chain of joins with either. */
function isWording(whole: Expression): boolean {
  const expression = writtenOut(whole);
  if (expression.kind === 'call') return expression.name === 'sha256';
  if (expression.kind === 'literal') return expression.value.type === 'text';
  return isOperation(expression, '^') && [expression.left, expression.right].some(isWording);
}

function isArithmetic(expression: Expression): boolean {
  if (expression.kind === 'literal') return expression.value.type === 'number';
  return expression.kind === 'binary' && '+-*/'.includes(expression.operator);
}

function isNumber(expression: Expression): boolean {
  return expression.kind === 'read' && (!('type' in expression.of) || expression.of.type === 'number');
}

/** `(now - start) / 1Y` */
export function divisionsByMonths(contract: Contract): Warning[] {
  const assignments = assignmentsOf(contract);
  const spanIn = (expression: Expression): Binary | undefined => {
    if (expression.kind === 'read' && 'type' in expression.of)
      return assignments.get(expression.of)?.find(isTimeBetween);
    if (isTimeBetween(expression)) return expression;
    return isOperation(expression, '*') ? (spanIn(expression.left) ?? spanIn(expression.right)) : undefined;
  };
  return partsOf(contract).flatMap((part) => {
    const between = isOperation(part, '/') && hasMonths(part.right) && spanIn(part.left);
    if (!between) return [];
    const [from, to] = [between.right, between.left].map(printExpression);
    const message = `The time from ${from} to ${to} cannot be divided by months or years, whose length varies. The clause fails here.`;
    const suggestion = `For the years between them, write year_fraction(${from}, ${to}, "A/365"). For the days, write days(${from}, ${to}).`;
    return [warning('DIVISION_BY_MONTHS', part.span, message, suggestion)];
  });
}

function isTimeBetween(expression: Expression): expression is Binary & { operator: '-' } {
  return isOperation(expression, '-') && isInstant(expression.right);
}

function isInstant(expression: Expression): boolean {
  if (expression.kind === 'binary') {
    const [left, right] = [expression.left, expression.right].map(isInstant);
    return '+-'.includes(expression.operator) && left !== right;
  }
  if (expression.kind === 'call') return BUILT_INS[expression.name].signatures[0]?.gives === 'instant';
  if (expression.kind === 'read') return 'type' in expression.of && expression.of.type === 'instant';
  return expression.kind === 'now' || valueOf(expression)?.type === 'instant';
}

function hasMonths(expression: Expression): boolean {
  if (isOperation(expression, '*')) return hasMonths(expression.left) || hasMonths(expression.right);
  const value = valueOf(expression);
  return value?.type === 'duration' && parseDuration(value.value).months !== 0;
}

/** Of a literal, or the one that a field starts with. */
function valueOf(expression: Expression): Value | undefined {
  if (expression.kind === 'literal') return expression.value;
  return expression.kind === 'read' && expression.of.kind === 'field' ? expression.of.initial : undefined;
}
