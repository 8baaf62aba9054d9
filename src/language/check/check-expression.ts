import { formatDecimal, parseDecimal } from '../../protocol/values/decimal.js';
import { formatDuration, parseDuration } from '../../protocol/values/duration.js';
import { StipulaError } from '../../protocol/errors.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { formatInstant, parseInstant } from '../../protocol/values/time.js';
import { checkWord, resolveCall } from './check-call.js';
import type { Formulas } from './formulas.js';
import type { Expression, Literal, Variable } from './contract.js';
import type { Reporter, Span } from '../diagnostic.js';
import { BOOL, DURATION, INSTANT, NUMBER, TEXT, type Slot } from './inference.js';
import { printExpression } from './print.js';
import { RESERVED, type Scope } from './scope.js';
import type { CallSyntax, ExpressionSyntax, FormulaSyntax, LiteralSyntax, Name } from '../read/syntax.js';
import { TIME_UNITS, type TimeUnit } from './time-unit.js';
import { Typing, type Typed } from './typing.js';

/** Also what only tries to be a date, so that its author is told what is wrong with it. */
const LIKE_A_DATE = /^\s*\d{1,4}[-/.]\d\d?[-/.]\d|[a-z\d],? \d{4}\b/i;
const UNQUOTED_DATE = /^(?:(?:19|2\d)\d\d([-/])\d\d?\1\d\d?|\d\d?([-/])\d\d?\2(?:19|2\d)\d\d)$/;
const LITERAL_TYPES = { number: NUMBER, duration: DURATION, bool: BOOL, text: TEXT };
const VALUES = ['parameter', 'field', 'asset-parameter', 'asset'] as const;

/** Inside a formula, which sees its parameters and nothing else. */
interface InFormula {
  values: ReadonlyMap<string, Typed>;
  /** The outermost use that is being written out. There is none where the declaration itself is checked. */
  use: Span | undefined;
  depth: number;
}

/** Resolves and types expressions. One with a mistake gives nothing, so that nothing more is said about it. */
export class ExpressionChecker {
  readonly typing: Typing;
  private readonly dates: { literal: Literal; slot: Slot }[] = [];
  private readonly sums: [Typed, Typed][] = [];
  private readonly stored: { value: Expression; variable: Variable }[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly formulas: Formulas,
    private readonly reporter: Reporter,
    /** Whether `48h` stays hours. Compiler version 1 writes it as `2D`. */
    private readonly keepsHours: boolean,
  ) {
    this.typing = new Typing(reporter);
  }

  check(syntax: ExpressionSyntax, within?: InFormula): Typed | undefined {
    if (within?.use && !this.formulas.hasRoom(within.use, within.depth)) return undefined;
    const span = within?.use ?? syntax.span;
    const inner = within && { ...within, depth: within.depth + 1 };
    switch (syntax.kind) {
      case 'literal':
        return this.literal({ ...syntax, span });
      case 'now':
        return within ? this.parameter({ text: 'now', span }, within) : this.typing.of(syntax, INSTANT);
      case 'name':
        return within ? this.parameter(syntax, within) : this.read(syntax);
      case 'call':
        return this.call(syntax, inner);
      case 'unary': {
        const operand = this.check(syntax.operand, inner);
        return operand && this.typing.unary(syntax.operator, operand, span);
      }
      case 'binary': {
        if (!within?.use) this.warnIfDate(syntax);
        const [left, right] = [this.check(syntax.left, inner), this.check(syntax.right, inner)];
        if (!left || !right) return undefined;
        if (syntax.operator === '+' || syntax.operator === '-') this.sums.push([left, right], [right, left]);
        if ((syntax.operator === '==' || syntax.operator === '!=') && isDate(left) && isDate(right)) {
          this.typing.demand(left, INSTANT, 'A date');
        }
        return this.typing.binary(syntax.operator, left, right, span);
      }
    }
  }

  /** Finds the mistakes that it has whatever its arguments are. Each use gives it types of its own. */
  checkFormula(formula: FormulaSyntax): void {
    const { reporter } = this;
    const errorsBefore = reporter.errorCount;
    const values = new Map<string, Typed>();
    for (const { text: name, span } of formula.parameters) {
      if (values.has(name)) reporter.error('DUPLICATE_NAME', span, `${name} is already a parameter of this formula.`);
      if (RESERVED.includes(name)) this.scope.reportReserved({ text: name, span }, 'a parameter');
      values.set(name, this.typing.read({ kind: 'parameter', type: 'open', name, span }, span));
    }
    const value = this.check(formula.value, { values, use: undefined, depth: 0 });
    if (!value || reporter.errorCount > errorsBefore) this.formulas.faulty.add(formula);
  }

  condition(syntax: ExpressionSyntax): Expression | undefined {
    const condition = this.check(syntax);
    if (condition) this.typing.demand(condition, BOOL, 'A condition', 'Compare it with something, as in x > 0.');
    return condition?.expression;
  }

  store(value: Typed, variable: Variable, span: Span, isInitialiser = false): void {
    this.typing.store(value, variable, span, isInitialiser);
    this.stored.push({ value: value.expression, variable });
  }

  /** Settles the types, and then what depends on them. */
  finish(unit: TimeUnit): void {
    this.typing.settle();
    for (const { literal, slot } of this.dates) {
      if (slot.types !== INSTANT) continue;
      const value = this.attempt(literal.span, () => formatInstant(parseInstant(literal.value.value)));
      if (value !== undefined) literal.value = { type: 'instant', value };
    }
    const asDurations = this.sums
      .filter(([, other]) => other.slot.may(INSTANT | DURATION))
      .map(([side]) => side.expression);
    const variables = new Set(asDurations.map((side) => side.kind === 'read' && side.of));
    const stored = this.stored.filter(({ variable }) => variable.type === 'duration' || variables.has(variable));
    for (const value of [...asDurations, ...stored.map((store) => store.value)]) this.warnIfBare(value, unit);
  }

  /** `2027-03-01` is a subtraction, and where a number will do, nothing else says so. */
  private warnIfDate(syntax: ExpressionSyntax): void {
    const text = numeralsIn(syntax, 3);
    if (text === undefined || !UNQUOTED_DATE.test(text)) return;
    const message = `${text} has no quotes, so it is arithmetic and not a date.`;
    this.reporter.warn('UNQUOTED_DATE', syntax.span, message, 'Write a date in quotes, as in "2027-03-01".');
  }

  private warnIfBare(expression: Expression, unit: TimeUnit): void {
    if (!isBareNumber(expression)) return;
    const [text, { letter }] = [printExpression(expression), TIME_UNITS[unit]];
    const explicit = expression.kind === 'literal' ? text + letter : `(${text}) * 1${letter}`;
    const suggestion = `Write ${explicit} if that is meant. The units are s, m, h, D, M and Y.`;
    this.reporter.warn('BARE_DURATION', expression.span, `${text} has no unit, so it counts ${unit}.`, suggestion);
  }

  private read(name: Name): Typed | undefined {
    const of = this.scope.resolve(name, VALUES, () => ['not a value', `For the word itself, write "${name.text}".`]);
    if (!of) return undefined;
    if (of.kind === 'field' || of.kind === 'parameter') return this.typing.read(of, name.span);
    return this.typing.of({ kind: 'read', of, span: name.span }, NUMBER);
  }

  private parameter({ text, span }: Name, { values, use, depth }: InFormula): Typed | undefined {
    const value = values.get(text);
    if (value) return !use || this.formulas.hasRoom(use, depth, value.expression) ? value : undefined;
    const near = text === 'now' || this.scope.find(text) ? '' : didYouMean(text, values.keys());
    const message = `A formula sees only its parameters, and ${text} is not one.${near}`;
    const passing = text === 'now' ? 'Add a parameter, and give now for it.' : `Add ${text} to its parameters.`;
    this.reporter.error('UNKNOWN_NAME', span, message, near ? undefined : passing);
    return undefined;
  }

  private call(syntax: CallSyntax, within: InFormula | undefined): Typed | undefined {
    const { formulas, reporter, typing } = this;
    const span = within?.use ?? syntax.span;
    const called = resolveCall(syntax, formulas, this.scope, reporter);
    const given = syntax.arguments.flatMap((argument) => this.check(argument, within) ?? []);
    if (!called || given.length < syntax.arguments.length) return undefined;
    if (typeof called === 'string') {
      return checkWord(called, given.at(-1)?.expression, reporter) ? typing.call(called, given, span) : undefined;
    }
    if (formulas.faulty.has(called)) return undefined;
    const name = called.name.text;
    // In a declaration, another formula is a value of any type.
    if (within && !within.use)
      return typing.read({ kind: 'parameter', type: 'open', name: `${name}(...)`, span }, span);
    const use = within?.use ?? { ...span };
    if (!within) typing.formulaUses.set(use, name);
    const values = new Map(given.map((value, index) => [called.parameters[index]?.text ?? '', value]));
    const value = this.check(called.value, { values, use, depth: within?.depth ?? 0 });
    const used = { kind: 'formula', name, arguments: given.map(({ expression }) => expression), span } as const;
    return value && { expression: { ...used, value: value.expression }, slot: value.slot };
  }

  private literal({ form, text, span }: LiteralSyntax): Typed | undefined {
    const value = this.attempt(span, () => {
      if (form === 'number') return formatDecimal(parseDecimal(text));
      return form === 'duration' ? formatDuration(parseDuration(text), this.keepsHours) : text;
    });
    if (value === undefined) return undefined;
    const literal: Literal = { kind: 'literal', value: { type: form, value }, span };
    if (form !== 'text' || !LIKE_A_DATE.test(text)) return this.typing.of(literal, LITERAL_TYPES[form]);
    const typed = this.typing.of(literal, TEXT | INSTANT);
    this.dates.push({ literal, slot: typed.slot });
    return typed;
  }

  /** Reports the error that reading a literal throws. */
  attempt<T>(span: Span, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      this.reporter.error('BAD_LITERAL', span, error.message);
      return undefined;
    }
  }
}

/** Two dates written out are compared as instants, since one instant has many spellings. */
function isDate({ expression, slot }: Typed): boolean {
  if (expression.kind !== 'literal' || !slot.may(INSTANT)) return false;
  try {
    parseInstant(expression.value.value);
    return true;
  } catch (error) {
    if (error instanceof StipulaError) return false;
    throw error;
  }
}

/** As it is written, without spaces, if it is that many numbers with operators between them. */
function numeralsIn(syntax: ExpressionSyntax, count: number): string | undefined {
  if (count === 1) return syntax.kind === 'literal' && syntax.form === 'number' ? syntax.text : undefined;
  if (syntax.kind !== 'binary') return undefined;
  const [left, right] = [numeralsIn(syntax.left, count - 1), numeralsIn(syntax.right, 1)];
  return left && right && left + syntax.operator + right;
}

function isBareNumber(expression: Expression): boolean {
  if (expression.kind === 'binary') return isBareNumber(expression.right) && isBareNumber(expression.left);
  if (expression.kind === 'formula') return isBareNumber(expression.value);
  if (expression.kind === 'unary') return isBareNumber(expression.operand);
  return expression.kind === 'literal' && expression.value.type === 'number';
}
