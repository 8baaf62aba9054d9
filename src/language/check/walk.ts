import type { Contract, EventClause, Expression, Statement } from './contract.js';

/** An expression and all its parts, operands first. Those of a formula are the parts of what it stands for. */
export function subexpressions(expression: Expression, found: Expression[] = []): Expression[] {
  if (expression.kind === 'unary') subexpressions(expression.operand, found);
  if (expression.kind === 'binary') for (const side of [expression.left, expression.right]) subexpressions(side, found);
  if (expression.kind === 'call') for (const argument of expression.arguments) subexpressions(argument, found);
  if (expression.kind === 'formula') subexpressions(expression.value, found);
  found.push(expression);
  return found;
}

/** In the order of the bytecode's obligations: the agreement's, then each function's. */
export function eventsOf({ agreement, functions }: Pick<Contract, 'agreement' | 'functions'>): EventClause[] {
  return [agreement, ...functions].flatMap(({ events }) => events);
}

/** A body's statements with those inside its `if`s, in source order. An event's body is a clause of its own. */
export function statementsIn(body: readonly Statement[], found: Statement[] = []): Statement[] {
  for (const statement of body) {
    found.push(statement);
    if (statement.kind !== 'if') continue;
    for (const branch of statement.branches) statementsIn(branch.body, found);
    statementsIn(statement.otherwise, found);
  }
  return found;
}
