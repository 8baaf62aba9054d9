// Where a contract reads its fields and parameters.
import type { Asset, Clause, Contract, Expression, Field, Statement, Variable } from '../../language/check/contract.js';
import { eventsOf, statementsIn, subexpressions } from '../../language/check/walk.js';
import { type Decimal, parseDecimal } from '../../protocol/values/decimal.js';
import { append } from '../append.js';

export function clausesOf(contract: Contract): Clause[] {
  return [...contract.functions, ...eventsOf(contract)].sort(
    (a, b) => a.span.line - b.span.line || a.span.column - b.span.column,
  );
}

function expressionsOf(statement: Statement): Expression[] {
  if (statement.kind === 'if') return statement.branches.map(({ condition }) => condition);
  if (statement.kind === 'cancel') return [];
  if (statement.kind === 'move') return statement.amount ? [statement.amount] : [];
  return statement.kind === 'schedule' ? [] : [statement.value];
}

/** Each whole expression of a clause, with those that say when an event falls. */
export function expressionsIn(clause: Clause): Expression[] {
  const timing = clause.kind === 'event' ? [clause.time, clause.series?.period, clause.series?.bound] : [];
  const header = [...timing, clause.guard].filter((each) => each !== undefined);
  return [...header, ...statementsIn(clause.body).flatMap(expressionsOf)];
}

/** Each expression of the contract, and each of their parts. */
export function partsOf(contract: Contract): Expression[] {
  return clausesOf(contract)
    .flatMap(expressionsIn)
    .flatMap((whole) => subexpressions(whole));
}

export function statementsOf(contract: Contract): Statement[] {
  return clausesOf(contract).flatMap(({ body }) => statementsIn(body));
}

/** For each variable, the values that clauses give it. */
export function assignmentsOf(contract: Contract): Map<Variable, Expression[]> {
  const values = new Map<Variable, Expression[]>();
  for (const each of statementsOf(contract)) if (each.kind === 'set') append(values, each.target, each.value);
  return values;
}

export function variablesIn(expression: Expression): Variable[] {
  return subexpressions(expression).flatMap((part) =>
    part.kind === 'read' && (part.of.kind === 'field' || part.of.kind === 'parameter') ? [part.of] : [],
  );
}

/** Whether computing it takes the same course, and cannot fail, whatever the values are. */
function isStraight(expression: Expression): boolean {
  return subexpressions(expression).every((part) =>
    part.kind === 'binary' ? '^+-'.includes(part.operator) : part.kind !== 'call',
  );
}

/** Those that a guard, a condition, an amount or a time rests on, directly or through others. */
export function decisiveVariables(contract: Contract): Set<Variable> {
  const decisive = new Set<Variable>();
  const sources = new Map<Variable, Expression[]>();
  const copied = new Set<Expression>();
  const clauses = clausesOf(contract);
  for (const statement of statementsOf(contract)) {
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
  const factors = new Set(
    partsOf(contract)
      .flatMap((part) => (part.kind === 'binary' && '*/'.includes(part.operator) ? [[part.left, part.right]] : []))
      .filter((sides) => sides.every(({ kind }) => kind !== 'literal'))
      .flatMap((sides) => sides.flatMap((side) => (side.kind === 'read' ? [side.of] : []))),
  );
  const sets = statementsOf(contract).filter((statement) => statement.kind === 'set');
  return new Set(sets.filter(({ target }) => factors.has(target)).flatMap(({ value }) => variablesIn(value)));
}

/** Each field or asset that stands alone in a comparison, with the number, field or asset on the other side. */
export function comparedPairs(contract: Contract): [Field | Asset, Field | Asset | Decimal][] {
  const plain = (side: Expression): Field | Asset | Decimal | undefined => {
    if (side.kind === 'literal') return side.value.type === 'number' ? parseDecimal(side.value.value) : undefined;
    return side.kind === 'read' && (side.of.kind === 'field' || side.of.kind === 'asset') ? side.of : undefined;
  };
  return partsOf(contract).flatMap((part) => {
    const [a, b] = part.kind === 'binary' && /[<=>]/.test(part.operator) ? [part.left, part.right].map(plain) : [];
    if (a === undefined || b === undefined) return [];
    return typeof a === 'object' ? [[a, b]] : typeof b === 'object' ? [[b, a]] : [];
  });
}

/** The `if`s that only set fields and send messages. */
export function mergeableChoices(contract: Contract): Set<Statement> {
  const isPlain = (each: Statement): boolean =>
    each.kind === 'set' ? each.target.kind === 'field' : each.kind === 'if' || each.kind === 'message';
  return new Set(statementsOf(contract).filter((each) => each.kind === 'if' && statementsIn([each]).every(isPlain)));
}

/** Those that say how many occurrences a series has. */
export function countsIn(contract: Contract): Set<Variable> {
  return new Set(
    eventsOf(contract).flatMap(({ series }) => (series?.ends === 'times' ? variablesIn(series.bound) : [])),
  );
}

export function storesTheTime({ body }: Clause): boolean {
  return statementsIn(body).some((statement) => statement.kind === 'set' && readsTheTime(statement.value));
}

export function readsTheTime(expression: Expression): boolean {
  return subexpressions(expression).some(({ kind }) => kind === 'now');
}
