import type { DeclaredType } from '../protocol/values/value.js';
import type { FunctionName } from './values/functions.js';
import type { AssetReference, Operand } from './values/operand.js';

/** A field, or a slot of the running clause. */
export interface Variable {
  name: string;
  type: DeclaredType;
  slot: number;
  /** The assets that the code compares it with, or moves that much of. */
  amountOf: Set<AssetReference>;
}

export type BinaryOperator =
  'ADD' | 'SUB' | 'MUL' | 'DIV' | 'JOIN' | 'AND' | 'OR' | 'ISEQ' | 'ISNE' | 'ISLT' | 'ISLE' | 'ISGT' | 'ISGE';

export interface Jump {
  op: 'JMP' | 'JMPIF' | 'ANDTHEN' | 'ORELSE';
  /** The place of a later instruction, or the end of the code. */
  target: number;
}

/** `DEPOSIT` and `WITHDRAW` name the asset that their target or source must be. */
export interface Move {
  op: 'MOVE' | 'MOVEPART';
  outOf?: AssetReference;
  into?: AssetReference;
}

export interface Repeat {
  op: 'REPEAT';
  obligation: string;
  ends: 'times' | 'until';
}

/** An instruction with its names resolved. Loading an asset or a party is a `PUSH`, and arguments are slots. */
export type Operation =
  | { op: 'PUSH'; value: Operand }
  | { op: 'NOW' | 'DUP' | 'POP' | 'NEG' | 'NOT' | 'HALT' }
  | { op: 'BINARY'; operator: BinaryOperator }
  | { op: 'CAST'; type: DeclaredType }
  | { op: 'LOAD' | 'STORE' | 'GLOAD' | 'GSTORE'; variable: Variable }
  | { op: 'SEND'; to: readonly string[] }
  | { op: 'TRIGGER' | 'CANCEL' | 'NOTE' | 'RAISE'; text: string }
  | Repeat
  | { op: 'CALL'; name: FunctionName; count: number }
  | Jump
  | Move;

export type Instruction = Operation & { bytecodeLine: number; sourceLine: number | undefined };
