// A contract that has been checked: every name is resolved, every literal read and every type inferred.
import type { Value } from '../../protocol/values/value.js';
import type { FunctionName } from '../../svm/values/functions.js';
import type { Addition } from '../additions.js';
import type { Span } from '../diagnostic.js';
import type { BinaryOperator } from '../read/syntax.js';
import type { TimeUnit } from './time-unit.js';

/** The last two are settled when the contract runs: a `span` is a duration or a number, and `open` is anything. */
export type DataType = 'number' | 'bool' | 'text' | 'instant' | 'duration' | 'span' | 'open';

interface Declared {
  name: string;
  span: Span;
}

export interface Party extends Declared {
  kind: 'party';
}

export interface Field extends Declared {
  kind: 'field';
  type: DataType;
  agreed: boolean;
  /** For an agreed field, its default. */
  initial: Value | undefined;
  comment: string | undefined;
}

export interface Parameter extends Declared {
  kind: 'parameter';
  type: DataType;
}

export interface Asset extends Declared {
  kind: 'asset';
  symbol: string | undefined;
  comment: string | undefined;
}

export interface AssetParameter extends Declared {
  kind: 'asset-parameter';
}

export type Variable = Field | Parameter;
export type Holder = Asset | AssetParameter;
/** There is one object for each declaration, so they can be compared with `===` and used as keys. */
export type Declaration = Party | Variable | Holder;

export interface Literal {
  kind: 'literal';
  value: Value;
  span: Span;
}

/** A number that is added to or taken from an instant or duration counts in the contract's time unit. */
export type Expression =
  | Literal
  | { kind: 'now'; span: Span }
  /** Reading a holder gives its amount. */
  | { kind: 'read'; of: Variable | Holder; span: Span }
  | { kind: 'unary'; operator: '-' | '!'; operand: Expression; span: Span }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression; span: Span }
  | { kind: 'call'; name: FunctionName; arguments: Expression[]; span: Span }
  /**
   * Only `value` is computed: the formula's expression, with the arguments in the places of its parameters. One object
   * may stand in several places there, and what came from the formula has the span of this use.
   */
  | { kind: 'formula'; name: string; arguments: Expression[]; value: Expression; span: Span };

export interface Move {
  kind: 'move';
  /** Undefined for all that `from` holds. */
  amount: Expression | undefined;
  from: Holder;
  to: Holder | Party;
  span: Span;
}

export type Statement =
  | { kind: 'set'; target: Variable; value: Expression; span: Span }
  /** `to` is undefined for all parties. */
  | { kind: 'message'; to: Party | undefined; value: Expression; span: Span }
  | Move
  | { kind: 'if'; branches: { condition: Expression; body: Statement[] }[]; otherwise: Statement[]; span: Span }
  /** Marks the event to be scheduled; its time is computed when the function ends. */
  | { kind: 'schedule'; event: EventClause; span: Span }
  /** Like `schedule`, it takes effect when the clause ends. Those two keep their order. */
  | { kind: 'cancel'; label: string; span: Span };

/** Occurrence k is due at the event's time plus k periods. `bound` is their count, or the last instant for one. */
export interface Series {
  period: Expression;
  ends: 'times' | 'until';
  bound: Expression;
}

export interface EventClause {
  kind: 'event';
  /** Its obligation's name in the bytecode, unique in the contract. */
  name: string;
  /** The name that the author gave it. Several events may share one, and at most one of them is pending. */
  label: string | undefined;
  /** This and `series` may read the function's parameters; `guard` and `body` cannot. */
  time: Expression;
  series: Series | undefined;
  from: string;
  guard: Expression | undefined;
  body: Statement[];
  to: string;
  comment: string | undefined;
  span: Span;
}

export interface FunctionClause {
  kind: 'function';
  name: string;
  /** Empty for any state. */
  from: string[];
  /** Empty for any party. */
  callers: Party[];
  parameters: Parameter[];
  assetParameters: AssetParameter[];
  guard: Expression | undefined;
  body: Statement[];
  /** Those that `body` can schedule, in source order. */
  events: EventClause[];
  to: string;
  comment: string | undefined;
  span: Span;
}

export type Clause = FunctionClause | EventClause;

/** Holders that moves connect. They hold one kind of asset. */
export interface AssetGroup {
  members: Holder[];
  symbol: string | undefined;
}

export interface State {
  name: string;
  /** Everywhere it is written, in source order. */
  mentions: Span[];
}

export interface Contract {
  name: string;
  comment: string | undefined;
  timeUnit: TimeUnit;
  /** The unit that the source's arrow stands for. `timeUnit` differs where it was overridden. */
  sourceTimeUnit: TimeUnit;
  parties: Party[];
  assets: Asset[];
  fields: Field[];
  /** Its `events` are those among the clauses. */
  agreement: { to: string; events: EventClause[]; comment: string | undefined; span: Span };
  functions: FunctionClause[];
  states: State[];
  groups: AssetGroup[];
  /** What it uses that standard Stipula lacks. */
  additions: Addition[];
}
