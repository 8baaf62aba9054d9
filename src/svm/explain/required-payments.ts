// Finds, without running it, the code that says what a payment must be: the `price * 2` of `money == price * 2`.
import type { Instruction } from '../instruction.js';
import { type AssetReference, isAsset } from '../values/operand.js';
import type { ContractFunction } from '../program.js';
import { stackEffect } from '../stack-effect.js';

/** Unless the payment equals what `code` computes from `start` up to `end`, the call fails. */
export interface Requirement {
  payment: AssetReference;
  code: readonly Instruction[];
  start: number;
  end: number;
}

/** What is known of a value on the stack. */
interface Expression {
  start: number;
  /** Where it is an asset parameter and nothing else. */
  payment?: AssetReference;
  /** What holds if it is true. */
  requirements: Requirement[];
}

const MAX_REQUIREMENTS = 64;

function conjunction(left: Expression, right: Expression): Expression {
  return { start: left.start, requirements: [...left.requirements, ...right.requirements].slice(0, MAX_REQUIREMENTS) };
}

function equality(code: readonly Instruction[], left: Expression, right: Expression, at: number): Expression {
  const requirements: Requirement[] = [];
  if (left.payment) requirements.push({ payment: left.payment, code, start: right.start, end: at });
  if (right.payment) requirements.push({ payment: right.payment, code, start: left.start, end: right.start });
  return { start: left.start, requirements };
}

/** Undefined where the instruction is no part of an expression. */
function expressionAt(code: readonly Instruction[], at: number, stack: Expression[]): Expression | undefined {
  const instruction = code[at];
  if (!instruction) return undefined;
  const { pops, pushes } = stackEffect(instruction);
  if (pushes !== 1 || stack.length < pops) return undefined;
  const [left, right] = stack.splice(stack.length - pops);
  if (instruction.op === 'NOTE' || (instruction.op === 'CAST' && instruction.type === 'bool')) return left;
  if (instruction.op === 'PUSH' && isAsset(instruction.value) && instruction.value.holder.type === 'parameter') {
    return { start: at, payment: instruction.value, requirements: [] };
  }
  if (instruction.op === 'BINARY' && left && right) {
    if (instruction.operator === 'ISEQ') return equality(code, left, right, at);
    if (instruction.operator === 'AND') return conjunction(left, right);
  }
  return { start: left?.start ?? at, requirements: [] };
}

/** The expression that the code starts with, and the place after it. */
function leadingExpression(code: readonly Instruction[]): { requirements: Requirement[]; end: number } {
  const stack: Expression[] = [];
  const shortCircuits: { op: 'ANDTHEN' | 'ORELSE'; target: number; left: Expression }[] = [];
  for (let at = 0; ; at++) {
    for (let open = shortCircuits.at(-1); open?.target === at; open = shortCircuits.at(-1)) {
      const { op, left } = open;
      const right = stack.pop();
      shortCircuits.pop();
      stack.push(op === 'ANDTHEN' && right ? conjunction(left, right) : { start: left.start, requirements: [] });
    }
    const instruction = code[at];
    if (instruction?.op === 'ANDTHEN' || instruction?.op === 'ORELSE') {
      const left = stack.pop() ?? { start: at, requirements: [] };
      shortCircuits.push({ op: instruction.op, target: instruction.target, left });
      continue;
    }
    const expression = expressionAt(code, at, stack);
    if (!expression)
      return { requirements: shortCircuits.length > 0 ? [] : (stack.at(-1)?.requirements ?? []), end: at };
    stack.push(expression);
  }
}

/** From the guard, or from a body that starts with a condition, `JMPIF` and `RAISE`, as hand-written ones do. */
export function requiredPayments({ guard, code: { body } }: ContractFunction): Requirement[] {
  const { requirements, end } = leadingExpression(guard?.code ?? body);
  const decides = guard ? end === guard.code.length : body[end]?.op === 'JMPIF' && body[end + 1]?.op === 'RAISE';
  return decides ? requirements : [];
}
