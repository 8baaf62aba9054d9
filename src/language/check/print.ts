// Parts of a checked contract as source text, in one spelling however the author typed them.
import type { Value } from '../../protocol/values/value.js';
import type { EventClause, Expression, FunctionClause } from './contract.js';
import { PRECEDENCE } from '../read/syntax.js';

const LONGEST = 400;
const UNARY_PRECEDENCE = 6;

export function printExpression(expression: Expression): string {
  return shortened(print(expression, 0));
}

/** `@Listed Renter: take()[money] (money == price * 2)` */
export function printHeader(clause: FunctionClause): string {
  const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(', ');
  const states = clause.from.map((state) => `@${state} `).join('');
  const guard = clause.guard ? ` (${print(clause.guard, 0)})` : '';
  const signature = `${clause.name}(${names(clause.parameters)})[${names(clause.assetParameters)}]`;
  return shortened(`${states}${names(clause.callers) || '~'}: ${signature}${guard}`);
}

/** `start every 1M times months` */
export function printTime({ time, series }: EventClause): string {
  const repeats = series ? ` every ${print(series.period, 0)} ${series.ends} ${print(series.bound, 0)}` : '';
  return shortened(print(time, 0) + repeats);
}

export function printValue({ type, value }: Value): string {
  if (type !== 'text' && type !== 'instant') return value;
  return value.includes('"') ? `'${value}'` : `"${value}"`;
}

function print(expression: Expression, tightness: number): string {
  switch (expression.kind) {
    case 'literal':
      return printValue(expression.value);
    case 'now':
      return 'now';
    case 'read':
      return expression.of.name;
    case 'call':
    case 'formula': {
      let list = '';
      for (const argument of expression.arguments) {
        if (list.length <= LONGEST) list += (list && ', ') + print(argument, 0);
      }
      return `${expression.name}(${list})`;
    }
    case 'unary': {
      const operand = print(expression.operand, UNARY_PRECEDENCE);
      return expression.operator + (operand === 'o' ? '(o)' : operand);
    }
    case 'binary': {
      const own = PRECEDENCE[expression.operator];
      const left = print(expression.left, own);
      const right = left.length > LONGEST ? '' : print(expression.right, own + 1);
      return own < tightness ? `(${left} ${expression.operator} ${right})` : `${left} ${expression.operator} ${right}`;
    }
  }
}

function shortened(text: string): string {
  return text.length > LONGEST ? `${text.slice(0, LONGEST).replace(/[\ud800-\udbff]$/, '')}...` : text;
}
