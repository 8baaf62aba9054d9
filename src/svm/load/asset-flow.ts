// Follows assets over the stack while code is decoded, to find which holders a move connects and which variables
// are amounts of which assets. What it misses is still safe: a move checks its kinds when it runs.
import type { AssetGrouping } from './asset-groups.js';
import type { BinaryOperator, Operation, Variable } from '../instruction.js';
import type { FunctionName } from '../values/functions.js';
import { type AssetReference, isAsset } from '../values/operand.js';
import { stackEffect } from '../stack-effect.js';

/** What is known of a value on the stack. */
interface Origin {
  asset?: AssetReference;
  isLiteral?: boolean;
  /** The variables that are in the same unit as the value: `price` and `fee` in `price * 2 + fee`. */
  terms: Variable[];
}

const UNKNOWN: Origin = { terms: [] };
const MAX_TERMS = 16;

function measure(amount: Origin, { asset }: Origin): void {
  if (asset) for (const variable of amount.terms) variable.amountOf.add(asset);
}

function combine(operator: BinaryOperator, left: Origin, right: Origin): Origin {
  if (operator === 'ADD' || operator === 'SUB') return { terms: [...left.terms, ...right.terms].slice(0, MAX_TERMS) };
  if ((operator === 'MUL' || operator === 'DIV') && right.isLiteral) return { terms: left.terms };
  if (operator === 'MUL' && left.isLiteral) return { terms: right.terms };
  if (operator.startsWith('IS')) {
    measure(left, right);
    measure(right, left);
  }
  return UNKNOWN;
}

/** The operands are from last to first. What is rounded or capped keeps its unit. */
function called(name: FunctionName, operands: Origin[]): Origin {
  if (name === 'min' || name === 'max') return { terms: operands.flatMap(({ terms }) => terms).slice(0, MAX_TERMS) };
  return ['round', 'floor', 'ceil', 'abs'].includes(name) ? { terms: operands.at(-1)?.terms ?? [] } : UNKNOWN;
}

export class AssetFlow {
  private stack: Origin[] = [];

  constructor(private readonly grouping: AssetGrouping) {}

  /** A label joins paths, so nothing is known after one. */
  forget(): void {
    this.stack = [];
  }

  follow(operation: Operation): void {
    const { pops, pushes } = stackEffect(operation);
    const operands: Origin[] = [];
    while (operands.length < pops) operands.push(this.stack.pop() ?? UNKNOWN);
    const result = operation.op === 'CALL' ? called(operation.name, operands) : this.resultOf(operation, operands);
    for (let count = 0; count < pushes; count++) this.stack.push(result);
  }

  private resultOf(operation: Operation, [top = UNKNOWN, second = UNKNOWN, third = UNKNOWN]: Origin[]): Origin {
    switch (operation.op) {
      case 'PUSH':
        return isAsset(operation.value) ? { asset: operation.value, terms: [] } : { isLiteral: true, terms: [] };
      case 'LOAD':
      case 'GLOAD':
        return { terms: [operation.variable] };
      case 'DUP':
      case 'NOTE':
        return top;
      case 'BINARY':
        return combine(operation.operator, second, top);
      case 'MOVE':
      case 'MOVEPART': {
        const target = operation.into ?? top.asset;
        if (second.asset && target) this.grouping.connect(second.asset, target);
        measure(third, second);
        return UNKNOWN;
      }
      default:
        return UNKNOWN;
    }
  }
}
