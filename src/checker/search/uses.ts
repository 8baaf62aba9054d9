// Where a contract reads its fields and parameters.
import type { Clause, Contract, Expression, Statement, Variable } from '../../language/check/contract.js';
import { statementsIn, subexpressions } from '../../language/check/walk.js';
import { append } from '../append.js';

export function clausesOf(contract: Contract): Clause[] {
  return contract.functions.flatMap((clause) => [clause, ...clause.events]);
}

function expressionsOf(statement: Statement): Expression[] {
  if (statement.kind === 'if') return statement.branches.map(({ condition }) => condition);
  if (statement.kind === 'cancel') return [];
  if (statement.kind === 'move') return statement.amount ? [statement.amount] : [];
  return [statement.kind === 'schedule' ? statement.event.time : statement.value];
}

/** Each whole expression of a clause. An event's time belongs to the function that schedules it. */
export function expressionsIn(clause: Clause): Expression[] {
  const guard = clause.kind === 'function' && clause.guard ? [clause.guard] : [];
  return [...guard, ...statementsIn(clause.body).flatMap(expressionsOf)];
}

export function variablesIn(expression: Expression): Variable[] {
  return subexpressions(expression).flatMap((part) =>
    part.kind === 'read' && (part.of.kind === 'field' || part.of.kind === 'parameter') ? [part.of] : [],
  );
}

/** Whether computing it takes the same course, and cannot fail, whatever the values are. */
function isStraight(expression: Expression): boolean {
  return subexpressions(expression).every((part) => part.kind !== 'binary' || '^+-'.includes(part.operator));
}

/** Those that a guard, a condition, an amount or a time rests on, directly or through others. */
export function decisiveVariables(contract: Contract): Set<Variable> {
  const decisive = new Set<Variable>();
  const sources = new Map<Variable, Expression[]>();
  const copied = new Set<Expression>();
  const clauses = clausesOf(contract);
  for (const statement of clauses.flatMap(({ body }) => statementsIn(body))) {
    if ((statement.kind !== 'set' && statement.kind !== 'message') || !isStraight(statement.value)) continue;
    copied.add(statement.value);
    if (statement.kind === 'set') append(sources, statement.target, statement.value);
  }
  const mark = (expression: Expression): void => variablesIn(expression).forEach((each) => decisive.add(each));
  for (const expression of clauses.flatMap(expressionsIn)) if (!copied.has(expression)) mark(expression);
  for (const variable of decisive) sources.get(variable)?.forEach(mark);
  return decisive;
}

/** Parameters that are stored in a field which some clause multiplies or divides by another unknown value. */
export function storedFactors(contract: Contract): Set<Variable> {
  const clauses = clausesOf(contract);
  const parts = clauses.flatMap(expressionsIn).flatMap((whole) => subexpressions(whole));
  const factors = new Set(
    parts
      .flatMap((part) => (part.kind === 'binary' && '*/'.includes(part.operator) ? [[part.left, part.right]] : []))
      .filter((sides) => sides.every(({ kind }) => kind !== 'literal'))
      .flatMap((sides) => sides.flatMap((side) => (side.kind === 'read' ? [side.of] : []))),
  );
  const sets = clauses.flatMap(({ body }) => statementsIn(body)).filter((statement) => statement.kind === 'set');
  return new Set(sets.filter(({ target }) => factors.has(target)).flatMap(({ value }) => variablesIn(value)));
}

export function storesTheTime({ body }: Clause): boolean {
  return statementsIn(body).some((statement) => statement.kind === 'set' && readsTheTime(statement.value));
}

export function readsTheTime(expression: Expression): boolean {
  return subexpressions(expression).some(({ kind }) => kind === 'now');
}
