// The typing rules, and what an author is told when one is broken.
import { listInWords } from '../../protocol/words/english.js';
import { BUILT_INS, type BuiltIn, type FunctionName } from '../../svm/values/functions.js';
import type { Expression, Variable } from './contract.js';
import type { Reporter, Span } from '../diagnostic.js';
import { BOOL, DURATION, EACH_TYPE, Inference, INSTANT, NUMBER, TEXT, type Slot, type Types } from './inference.js';
import { printExpression } from './print.js';
import type { BinaryOperator } from '../read/syntax.js';

export interface Typed {
  expression: Expression;
  slot: Slot;
}

interface Rule {
  /** Left, right, result. */
  rows: Types[][];
  verb: string;
  hint?: string;
}

const SAME = EACH_TYPE.map((type) => [type, type]);
const NUMBERS = [NUMBER, NUMBER, NUMBER];
const TIME_SUMS = [
  [INSTANT, DURATION | NUMBER, INSTANT],
  [DURATION, DURATION | NUMBER, DURATION],
  [NUMBER, DURATION, DURATION],
];
const SCALED = [DURATION, NUMBER, DURATION];
const LOGIC: Rule = { rows: [[BOOL, BOOL, BOOL]], verb: 'combine', hint: 'Both sides must be conditions.' };
const UNIT_HINT = 'Both sides must have one type. A duration needs its unit, as in 14D, and text its quotes.';
const EQUALITY: Rule = { rows: SAME.map((pair) => [...pair, BOOL]), verb: 'compare', hint: UNIT_HINT };
const ORDER: Rule = {
  rows: [NUMBER, INSTANT, DURATION].map((type) => [type, type, BOOL]),
  verb: 'put in order',
  hint: 'Compare two numbers, two instants or two durations. Write a < b < c as a < b && b < c.',
};
const NOT_TEXT = NUMBER | BOOL | INSTANT | DURATION;

const RULES: Readonly<Record<BinaryOperator, Rule>> = {
  '||': LOGIC,
  '&&': LOGIC,
  '==': EQUALITY,
  '!=': EQUALITY,
  '<': ORDER,
  '<=': ORDER,
  '>': ORDER,
  '>=': ORDER,
  '+': {
    rows: [NUMBERS, ...TIME_SUMS, [DURATION | NUMBER, INSTANT, INSTANT]],
    verb: 'add',
    hint: 'Text is joined with ^.',
  },
  '-': { rows: [NUMBERS, ...TIME_SUMS, [INSTANT, INSTANT, DURATION]], verb: 'subtract' },
  '*': { rows: [NUMBERS, SCALED, [NUMBER, DURATION, DURATION]], verb: 'multiply' },
  '/': { rows: [NUMBERS, SCALED, [DURATION, DURATION, NUMBER]], verb: 'divide' },
  '^': {
    rows: [
      [TEXT, TEXT | NOT_TEXT, TEXT],
      [NOT_TEXT, TEXT, TEXT],
    ],
    verb: 'join',
    hint: '^ joins text, so one side must be text. For a power, write pow(x, y).',
  },
};

const MOST_DESCRIBED = 4;
const FUNCTION_TYPES = { number: NUMBER, text: TEXT, instant: INSTANT, duration: DURATION };

const TYPE_NAMES = ['a number', 'true or false', 'text', 'an instant', 'a duration'];

function describeTypes(types: Types): string {
  return TYPE_NAMES.filter((_, index) => types & (1 << index)).join(' or ');
}

/** `cost is a number (see line 5)` */
function describe({ expression, slot }: Typed): string {
  const line = expression.kind === 'read' ? slot.settledAt?.line : undefined;
  const why = line === undefined || line === expression.span.line ? '' : ` (see line ${line})`;
  return `${printExpression(expression)} is ${describeTypes(slot.types)}${why}`;
}

export class Typing {
  /** By the span that all parts of one use of a formula have: its name. */
  readonly formulaUses = new Map<Span, string>();
  private readonly inference = new Inference();
  private readonly variables = new Map<Variable, Slot>();

  constructor(private readonly reporter: Reporter) {}

  of(expression: Expression, types: Types): Typed {
    return { expression, slot: this.inference.slot(types) };
  }

  read(variable: Variable, span: Span): Typed {
    const slot = this.variables.get(variable) ?? this.inference.slot();
    this.variables.set(variable, slot);
    return { expression: { kind: 'read', of: variable, span }, slot };
  }

  binary(operator: BinaryOperator, left: Typed, right: Typed, span: Span): Typed {
    const { rows, verb, hint } = RULES[operator];
    const slot = this.inference.slot();
    const reportConflict = (): void =>
      this.conflict(span, `Cannot ${verb} these: ${describe(left)}, and ${describe(right)}.`, hint);
    this.inference.require({ slots: [left.slot, right.slot, slot], rows, operator, span, reportConflict });
    return { expression: { kind: 'binary', operator, left: left.expression, right: right.expression, span }, slot };
  }

  unary(operator: '-' | '!', operand: Typed, span: Span): Typed {
    const types = operator === '-' ? NUMBER | DURATION : BOOL;
    const slot = this.inference.slot();
    const rows = SAME.filter(([type = 0]) => type & types);
    const reportConflict = (): void =>
      this.conflict(span, `What follows ${operator} must be ${describeTypes(types)}, but ${describe(operand)}.`);
    this.inference.require({ slots: [operand.slot, slot], rows, span, reportConflict });
    return { expression: { kind: 'unary', operator, operand: operand.expression, span }, slot };
  }

  /** The count of the arguments is one that the function takes. */
  call(name: FunctionName, given: readonly Typed[], span: Span): Typed {
    const { signatures, usage }: BuiltIn = BUILT_INS[name];
    const slot = this.inference.slot();
    const rows = signatures.map(({ takes, gives }) =>
      [...given.map((_, index) => takes[index] ?? takes.at(-1) ?? gives), gives].map((type) => FUNCTION_TYPES[type]),
    );
    const reportConflict = (): void => {
      const needs = rows.map((row) =>
        listInWords(row.slice(0, Math.min(given.length, MOST_DESCRIBED)).map(describeTypes)),
      );
      const found = listInWords(given.slice(0, MOST_DESCRIBED).map(describe));
      this.conflict(span, `${name} takes ${needs.join(', or ')}, but ${found}.`, `Write ${usage}.`);
    };
    this.inference.require({ slots: [...given.map((each) => each.slot), slot], rows, span, reportConflict });
    return { expression: { kind: 'call', name, arguments: given.map(({ expression }) => expression), span }, slot };
  }

  demand(value: Typed, types: Types, what: string, hint?: string): void {
    const { span } = value.expression;
    const reportConflict = (): void =>
      this.conflict(span, `${what} must be ${describeTypes(types)}, but ${describe(value)}.`, hint);
    this.inference.require({ slots: [value.slot], rows: [[types]], span, reportConflict });
  }

  /** A number may be the initialiser of a duration, so that `period = 5` can still be agreed as `2h`. */
  store(value: Typed, variable: Variable, span: Span, isInitialiser = false): void {
    const target = this.read(variable, span);
    const rows = isInitialiser ? [...SAME, [NUMBER, DURATION]] : SAME;
    const reportConflict = (): void =>
      this.conflict(span, `${describe(target)}, but ${describe(value)}.`, 'A field or parameter holds one type.');
    this.inference.require({ slots: [value.slot, target.slot], rows, span, reportConflict });
  }

  /** Gives every field and parameter its type. */
  settle(): void {
    this.inference.settle();
    for (const [variable, slot] of this.variables) variable.type = slot.type;
  }

  private conflict(span: Span, message: string, hint?: string): void {
    const formula = this.formulaUses.get(span);
    const where = formula === undefined ? '' : ` That is within the formula ${formula}, as it is used here.`;
    this.reporter.error('TYPE_CONFLICT', span, message + where, hint);
  }
}
