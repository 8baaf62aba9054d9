// A contract as it is written. Names are not resolved yet, and literals are not read.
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

export type ExpressionSyntax =
  | LiteralSyntax
  | { kind: 'now'; span: Span }
  | ({ kind: 'name' } & Name)
  | { kind: 'unary'; operator: '-' | '!'; operand: ExpressionSyntax; span: Span }
  | { kind: 'binary'; operator: BinaryOperator; left: ExpressionSyntax; right: ExpressionSyntax; span: Span };

/** `value -> target`. Without a target it goes to all parties. */
export interface SendSyntax {
  kind: 'send';
  value: ExpressionSyntax;
  target: Name | undefined;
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

export interface EventSyntax {
  kind: 'event';
  time: ExpressionSyntax;
  from: Name;
  body: StatementSyntax[];
  to: Name;
  comment: string | undefined;
  span: Span;
}

export type StatementSyntax = SendSyntax | MoveSyntax | IfSyntax | EventSyntax;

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
  comment: string | undefined;
  /** Names in the declarations that could not be read. They may well be declared, so their uses are no errors. */
  unreadNames: Set<string>;
}
