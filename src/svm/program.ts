// A contract's bytecode, verified and decoded. Clients read all but the `code` members, which are the machine's.
import type { Duration } from '../protocol/values/duration.js';
import type { Value, DeclaredType } from '../protocol/values/value.js';
import type { Instruction, Variable } from './instruction.js';
import type { AssetReference } from './values/operand.js';

export interface Field {
  name: string;
  type: DeclaredType;
  default?: Value;
}

/** Only an agreement's parameter can have a default, and may then be left out. */
export type Parameter = Field;

/** One of the contract's assets, or an asset parameter. `group` is its place in `assetGroups`. */
export interface Asset {
  name: string;
  group: number;
}

export interface AssetGroup {
  /** Assets' names and `function.parameter`. Where functions share a name, a member may stand in several groups. */
  members: string[];
  /** The kind of asset, where the bytecode names it. */
  symbol: string | undefined;
}

export interface Guard {
  text: string | undefined;
  line: number | undefined;
  sourceLine: string | undefined;
  code: readonly Instruction[];
}

export interface Agreement {
  parameters: Parameter[];
  code: ClauseCode;
}

export interface ContractFunction {
  name: string;
  /** Undefined for any state. */
  states: string[] | undefined;
  /** Roles; undefined for any of the parties. */
  callers: string[] | undefined;
  to: string;
  parameters: Parameter[];
  assetParameters: Asset[];
  guard: Guard | undefined;
  /** In the source. */
  line: number | undefined;
  code: ClauseCode;
}

export interface Obligation {
  name: string;
  /** The name by which it is cancelled. Of the obligations that share one, at most one is pending. */
  label: string | undefined;
  from: string;
  to: string;
  guard: Guard | undefined;
  /** In the source. */
  line: number | undefined;
  code: ClauseCode;
}

/** A clause's parameters lie in its first slots, in their order. */
export interface ClauseCode {
  /** What `global:` and `args:` store in fields, before the guard and the body. */
  prologue: readonly Instruction[];
  body: readonly Instruction[];
  /** One for each asset parameter, in their order. */
  payments: readonly AssetReference[];
  /** For each parameter, the variable that it is stored in. */
  targets: readonly Variable[];
}

export interface Program {
  /** Of the bytecode. */
  version: number;
  parties: string[];
  initialState: string;
  /** What a bare number counts where a duration is needed. */
  timeUnit: Duration;
  assets: Asset[];
  assetGroups: AssetGroup[];
  fields: Field[];
  agreement: Agreement;
  functions: ContractFunction[];
  obligations: Obligation[];
  functionsByName: ReadonlyMap<string, readonly ContractFunction[]>;
  obligationsByName: ReadonlyMap<string, Obligation>;
}
