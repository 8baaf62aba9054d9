// What the names in a clause stand for while it is decoded.
import { quote } from '../../protocol/errors.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import type { AssetGrouping } from './asset-groups.js';
import { type Line, operandsOf, readName, refuse } from './bytecode-lines.js';
import type { Variable } from '../instruction.js';
import { type BytecodeType, readPlaces, readType } from './literals.js';
import type { AssetReference, PartyOperand } from '../values/operand.js';
import type { InputContext } from '../values/typed-input.js';

/** Assets and parties are constants. */
export type Binding = { variable: Variable } | { constant: AssetReference | PartyOperand };

export interface ContractScope {
  globals: Map<string, Binding>;
  version: number;
  obligations: ReadonlySet<string>;
  labels: ReadonlySet<string>;
  grouping: AssetGrouping;
  literals: InputContext;
}

export interface ClauseScope {
  contract: ContractScope;
  isObligation: boolean;
  arguments: Map<string, Binding>;
  locals: Map<string, Binding>;
  slotCount: number;
  sourceLine: number | undefined;
}

export interface Declaration {
  type: BytecodeType;
  name: string;
  symbol: string | undefined;
}

export function readDeclaration(line: Line): Declaration {
  const [mnemonic] = line.words;
  const form = `${mnemonic} <type> <name> [<decimals> [<symbol>]]`;
  const [typeName, word = '', places = '*', symbol] = operandsOf(line, form, 2, 4);
  const type = readType(line, typeName);
  if (places !== '*') readPlaces(line, places);
  if (symbol !== undefined) {
    if (type !== 'asset') refuse(line, 'only an asset has a symbol.');
    readName(line, symbol.replace(/[.-]/g, '_'));
  }
  return { type, name: readName(line, mnemonic === 'AINST' ? word.replace(/^:/, '') : word), symbol };
}

export function lookUp(line: Line, space: ReadonlyMap<string, Binding>, word: string | undefined): Binding {
  const name = readName(line, word);
  return space.get(name) ?? refuse(line, `${quote(name)} is not declared.${didYouMean(name, space.keys())}`);
}

export function lookUpVariable(line: Line, space: ReadonlyMap<string, Binding>, word: string | undefined): Variable {
  const binding = lookUp(line, space, word);
  if ('variable' in binding) return binding.variable;
  if (binding.constant.type === 'party') refuse(line, `${word} is a party, which only the agreement's signers set.`);
  return refuse(line, `${word} is an asset, which a store cannot overwrite. Use MOVE or DEPOSIT.`);
}
