// A contract as it is written. Names are not resolved yet, and literals are not read.
import type { Addition } from '../additions.js';
import type { Span } from '../diagnostic.js';

/** A higher number binds tighter. */
export const PRECEDENCE = {
  '||': 1,
  '&&': 2,
  '==': 3,
  '!=': 3,
  '<': 3,
  '<=': 3,
  '>': 3,
  '>=': 3,
  '+': 4,
  '-': 4,
  '^': 4,
  '*': 5,
  '/': 5,
} as const;

export type BinaryOperator = keyof typeof PRECEDENCE;

export interface Name {
  text: string;
  span: Span;
}

/** A date is written as text. */
export interface LiteralSyntax {
  kind: 'literal';
  form: 'number' | 'duration' | 'text' | 'bool';
  text: string;
  span: Span;
}

/** Of a built-in function or a formula. */
export interface CallSyntax {
  kind: 'call';
  name: Name;
  arguments: ExpressionSyntax[];
  span: Span;
}

export type ExpressionSyntax =
  | LiteralSyntax
  | { kind: 'now'; span: Span }
  | ({ kind: 'name' } & Name)
  | CallSyntax
  | { kind: 'unary'; operator: '-' | '!'; operand: ExpressionSyntax; span: Span }
  | { kind: 'binary'; operator: BinaryOperator; left: ExpressionSyntax; right: ExpressionSyntax; span: Span };

/** `value -> targets`. Without a target it goes to all parties. */
export interface SendSyntax {
  kind: 'send';
  value: ExpressionSyntax;
  targets: Name[];
  span: Span;
}

/** `amount -o source, target`, or `amount -o target`. */
export interface MoveSyntax {
  kind: 'move';
  amount: ExpressionSyntax;
  source: Name | undefined;
  target: Name;
  span: Span;
}

export interface IfSyntax {
  kind: 'if';
  branches: { condition: ExpressionSyntax; body: StatementSyntax[] }[];
  otherwise: StatementSyntax[];
  span: Span;
}

/** `every period times bound`, or `every period until bound`. */
export interface SeriesSyntax {
  period: ExpressionSyntax;
  ends: 'times' | 'until';
  bound: ExpressionSyntax;
}

export interface EventSyntax {
  kind: 'event';
  label: Name | undefined;
  time: ExpressionSyntax;
  series: SeriesSyntax | undefined;
  from: Name;
  guard: ExpressionSyntax | undefined;
  body: StatementSyntax[];
  to: Name;
  comment: string | undefined;
  span: Span;
}

export interface CancelSyntax {
  kind: 'cancel';
  label: Name;
  span: Span;
}

export type StatementSyntax = SendSyntax | MoveSyntax | IfSyntax | EventSyntax | CancelSyntax;

export interface FormulaSyntax {
  name: Name;
  parameters: Name[];
  value: ExpressionSyntax;
  comment: string | undefined;
  span: Span;
}

export interface FunctionSyntax {
  /** Empty for any state. */
  from: Name[];
  /** Empty for `~`. */
  callers: Name[];
  name: Name;
  parameters: Name[];
  assetParameters: Name[];
  guard: ExpressionSyntax | undefined;
  body: StatementSyntax[];
  to: Name;
  comment: string | undefined;
  span: Span;
}

export interface AssetSyntax {
  name: Name;
  symbol: Name | undefined;
  comment: string | undefined;
}

export interface FieldSyntax {
  name: Name;
  initial: LiteralSyntax | undefined;
  comment: string | undefined;
}

export interface AgreementSyntax {
  parties: Name[];
  /** The list in brackets after the parties. */
  fields: Name[];
  terms: { parties: Name[]; fields: Name[] }[];
  to: Name;
  arrow: '=>' | '==>';
  comment: string | undefined;
  span: Span;
}

/** In `unreadNames`, where a file that is imported could not be read. */
export const ANY_FORMULA = '*()';

/** After a syntax error, parts may be missing. */
export interface ContractSyntax {
  name: Name | undefined;
  assets: AssetSyntax[];
  fields: FieldSyntax[];
  /** Early versions of the language declare the parties before the agreement too. */
  parties: Name[];
  init: Name | undefined;
  agreement: AgreementSyntax | undefined;
  functions: FunctionSyntax[];
  /** Those among the clauses, which the agreement schedules. */
  events: EventSyntax[];
  /** The contract's own, and those in its `imported` blocks. */
  formulas: FormulaSyntax[];
  /** The paths after `import`, and those that have an `imported` block. */
  imports: Name[];
  imported: Name[];
  additions: Addition[];
  comment: string | undefined;
  /**
   * Names in the declarations that could not be read. They may well be declared, so their uses are no errors. A
   * formula's is followed by `()`.
   */
  unreadNames: Set<string>;
}
