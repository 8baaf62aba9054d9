// Runs the instructions of one clause.
import { StipulaError } from '../../protocol/errors.js';
import { conform } from '../values/declared-types.js';
import { trap } from '../error-codes.js';
import type { BinaryOperator, Instruction, Move, Repeat, Variable } from '../instruction.js';
import { SVM_LIMITS } from '../limits.js';
import {
  describeScalar,
  isAsset,
  isDuration,
  isInstant,
  isParty,
  type Operand,
  type Scalar,
} from '../values/operand.js';
import { checkedCount, checkedPeriod, checkLastOccurrence, countUntil, STEPS_TO_COUNT } from '../series.js';
import { applyFunction } from '../values/functions.js';
import { applyBinary, join, negate } from '../values/operators.js';
import { asInstant, CALENDAR_STEPS, checkedInstant } from '../values/time-arithmetic.js';
import type { Workspace } from './workspace.js';

export interface Note {
  text: string;
  value: Operand;
}

function placeOf({ sourceLine, bytecodeLine }: Instruction): string {
  return sourceLine === undefined ? `bytecode line ${bytecodeLine}` : `line ${sourceLine}`;
}

function dateOf(value: Scalar, subject: string): number {
  return asInstant(value)?.ms ?? trap('TYPE_MISMATCH', `${subject} must be a date, not ${describeScalar(value)}.`);
}

export class Interpreter {
  /** Parameters, then the other variables. */
  readonly slots: (Scalar | undefined)[] = [];
  readonly notes: Note[] = [];
  private stack: Operand[] = [];

  constructor(
    readonly workspace: Workspace,
    private readonly nowMs: number,
  ) {}

  /** Jumps only go forward, so no instruction runs twice. */
  run(code: readonly Instruction[], start = 0, end = code.length): void {
    let instruction: Instruction | undefined;
    try {
      for (let next = start; next < end && (instruction = code[next]);) {
        this.workspace.meter.charge(1);
        next = this.execute(instruction) ?? next + 1;
      }
    } catch (error) {
      if (!(error instanceof StipulaError) || !instruction) throw error;
      throw new StipulaError(error.code as string, `${error.message.slice(0, -1)} (${placeOf(instruction)}).`);
    }
  }

  /** The one value that the code leaves. */
  evaluate(code: readonly Instruction[], start = 0, end = code.length): Scalar {
    this.stack = [];
    this.run(code, start, end);
    if (this.stack.length !== 1) trap('TYPE_MISMATCH', `Its condition leaves ${this.stack.length} values, not one.`);
    return this.popScalar();
  }

  holds(guard: readonly Instruction[]): boolean {
    return this.asBool(this.evaluate(guard));
  }

  /** Gives the place to go on from, where that is not the next one. */
  private execute(instruction: Instruction): number | undefined {
    switch (instruction.op) {
      case 'JMP':
        return instruction.target;
      case 'JMPIF':
        return this.asBool(this.popScalar()) ? instruction.target : undefined;
      case 'ANDTHEN':
      case 'ORELSE': {
        const condition = this.asBool(this.popScalar());
        if (condition !== (instruction.op === 'ORELSE')) return undefined;
        this.push(condition);
        return instruction.target;
      }
      case 'HALT':
        return Number.MAX_SAFE_INTEGER;
      default:
        this.compute(instruction);
        return undefined;
    }
  }

  private compute(instruction: Instruction): void {
    const { workspace } = this;
    switch (instruction.op) {
      case 'PUSH':
        return this.push(instruction.value);
      case 'GLOAD':
        return this.push(workspace.readField(instruction.variable));
      case 'LOAD': {
        const { slot, name } = instruction.variable;
        return this.push(this.slots[slot] ?? trap('NO_VALUE', `The variable ${name} has no value yet.`));
      }
      case 'BINARY':
        return this.combine(instruction.operator);
      case 'NOTE':
        return void this.notes.push({ text: instruction.text, value: this.peek() });
      case 'MOVE':
      case 'MOVEPART':
        return this.move(instruction);
      case 'GSTORE':
        return workspace.writeField(instruction.variable, this.popFor(instruction.variable));
      case 'STORE':
        return void (this.slots[instruction.variable.slot] = this.popFor(instruction.variable));
      case 'SEND':
        return workspace.send(instruction.to, this.popScalar());
      case 'NOW':
        return this.push(checkedInstant(this.nowMs));
      case 'TRIGGER':
        return workspace.schedule(instruction.text, dateOf(this.popScalar(), 'A deadline'));
      case 'REPEAT':
        return this.repeat(instruction);
      case 'CANCEL':
        return workspace.cancel(instruction.text);
      case 'CALL': {
        const operands = Array.from({ length: instruction.count }, () => this.popScalar()).reverse();
        return this.push(applyFunction(instruction.name, operands, workspace));
      }
      case 'CAST':
        return this.push(this.popFor({ name: 'A value', type: instruction.type }));
      case 'NOT':
        return this.push(!this.asBool(this.popScalar()));
      case 'NEG':
        return this.push(negate(this.popScalar()));
      case 'DUP':
        return this.push(this.peek());
      case 'POP':
        return void this.pop();
      case 'RAISE':
        trap('RAISED', `The contract refused it with ${instruction.text}.`);
    }
  }

  private combine(operator: BinaryOperator): void {
    const b = this.popScalar();
    const a = this.popScalar();
    if (typeof a === 'string') this.workspace.meter.chargeCopying(a.length);
    if (typeof b === 'string') this.workspace.meter.chargeCopying(b.length);
    const { calendar, longestText, program } = this.workspace;
    const movesDate = (operator === 'ADD' || operator === 'SUB') && isInstant(a) !== isInstant(b);
    if (calendar && movesDate) this.workspace.meter.charge(CALENDAR_STEPS);
    this.push(operator === 'JOIN' ? join(a, b, longestText) : applyBinary(operator, a, b, program.timeUnit, calendar));
  }

  private move({ op, outOf, into }: Move): void {
    const target = this.pop();
    const source = this.pop();
    const amount = op === 'MOVEPART' ? this.popScalar() : undefined;
    if (!isAsset(source)) trap('TYPE_MISMATCH', `Only an asset can be moved, not ${describeScalar(source)}.`);
    if (!isAsset(target) && !isParty(target)) {
      trap('TYPE_MISMATCH', `A move goes to an asset or a party, not to ${describeScalar(target)}.`);
    }
    if (amount !== undefined && typeof amount !== 'bigint') {
      trap('TYPE_MISMATCH', `The amount of a move must be a number, not ${describeScalar(amount)}.`);
    }
    if (into && target !== into) trap('TYPE_MISMATCH', `The target of this DEPOSIT must be ${into.holder.name}.`);
    if (outOf && (source !== outOf || isAsset(target))) {
      trap('TYPE_MISMATCH', `This WITHDRAW must go from ${outOf.holder.name} to a party.`);
    }
    this.workspace.move(source, target, amount ?? 'all');
  }

  private repeat({ obligation, ends }: Repeat): void {
    const { calendar, meter } = this.workspace;
    const [bound, period, first] = [this.popScalar(), this.popScalar(), this.popScalar()];
    const firstMs = dateOf(first, 'A deadline');
    if (!isDuration(period))
      trap('TYPE_MISMATCH', `The period of a series must be a duration, not ${describeScalar(period)}.`);
    const recurrence = { firstMs, period: checkedPeriod(period) };
    meter.charge(STEPS_TO_COUNT);
    let count: number;
    if (ends === 'until') {
      count = countUntil(recurrence, dateOf(bound, 'The end of a series'), calendar);
    } else {
      if (typeof bound !== 'bigint')
        trap('TYPE_MISMATCH', `The count of a series must be a number, not ${describeScalar(bound)}.`);
      count = checkedCount(bound);
      checkLastOccurrence(recurrence, count, calendar);
    }
    this.workspace.schedule(obligation, firstMs, { period: recurrence.period, count });
  }

  private push(value: Operand): void {
    if (this.stack.push(value) > SVM_LIMITS.stackDepth) {
      trap('EXECUTION_LIMIT', `It needs more than ${SVM_LIMITS.stackDepth} values on the stack.`);
    }
  }

  private peek(): Operand {
    return this.stack.at(-1) ?? this.pop();
  }

  private pop(): Operand {
    return this.stack.pop() ?? trap('STACK_UNDERFLOW', 'An instruction needs more values than the stack holds.');
  }

  /** An asset is its amount here, so no variable, field or message ever holds one. */
  private popScalar(): Scalar {
    const value = this.pop();
    return isAsset(value) ? this.workspace.amountOf(value) : value;
  }

  private popFor({ name, type }: Pick<Variable, 'name' | 'type'>): Scalar {
    return conform(this.popScalar(), type, this.workspace.program.timeUnit, name);
  }

  private asBool(value: Scalar): boolean {
    if (typeof value === 'boolean') return value;
    return trap('TYPE_MISMATCH', `A condition must be true or false, not ${describeScalar(value)}.`);
  }
}
