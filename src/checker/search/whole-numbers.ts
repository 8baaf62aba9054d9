// The expressions that always give a whole number. The search counts in fractions, and cannot tell by itself.
import type { Contract, Expression, Variable } from '../../language/check/contract.js';
import type { Value } from '../../protocol/values/value.js';
import type { FunctionName } from '../../svm/values/functions.js';
import { append } from '../append.js';
import { assignmentsOf, variablesIn } from './uses.js';

const COUNTING: readonly FunctionName[] = ['days', 'year', 'month', 'day', 'weekday'];

export class WholeNumbers {
  private readonly fields: Set<Variable>;

  /** A field is taken for whole until something that may not be is stored in it. */
  constructor(contract: Contract) {
    this.fields = new Set(
      contract.fields.filter(
        ({ type, agreed, initial }) => type === 'number' && !agreed && (!initial || isWhole(initial)),
      ),
    );
    const stores = [...assignmentsOf(contract)].flatMap(([target, values]) =>
      values.map((value) => ({ target, value })),
    );
    const readers = new Map<Variable, typeof stores>();
    for (const store of stores) for (const source of new Set(variablesIn(store.value))) append(readers, source, store);
    for (let store; (store = stores.pop());) {
      if (!this.fields.has(store.target) || this.includes(store.value)) continue;
      this.fields.delete(store.target);
      for (const reader of readers.get(store.target) ?? []) stores.push(reader);
    }
  }

  includes(expression: Expression): boolean {
    if (expression.kind === 'literal') return isWhole(expression.value);
    if (expression.kind === 'read') return expression.of.kind === 'field' && this.fields.has(expression.of);
    if (expression.kind === 'unary') return this.includes(expression.operand);
    if (expression.kind === 'formula') return this.includes(expression.value);
    if (expression.kind === 'call') {
      const { name, arguments: operands } = expression;
      if (['min', 'max', 'abs'].includes(name)) return operands.every((each) => this.includes(each));
      return ['round', 'floor', 'ceil'].includes(name) ? operands.length === 1 : COUNTING.includes(name);
    }
    if (expression.kind !== 'binary') return false;
    return '+-*'.includes(expression.operator) && this.includes(expression.left) && this.includes(expression.right);
  }
}

function isWhole({ type, value }: Value): boolean {
  return type === 'number' && !value.includes('.');
}
