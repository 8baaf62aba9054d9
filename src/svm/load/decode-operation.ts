// One line of a guard or a body to its operation.
import { quote } from '../../protocol/errors.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { type Line, operandsOf, readName, readQuotation, refuse } from './bytecode-lines.js';
import type { BinaryOperator, Jump, Operation } from '../instruction.js';
import { readLiteral, readType } from './literals.js';
import { listNames } from '../name-lists.js';
import { type AssetReference, isAsset } from '../values/operand.js';
import { BUILT_INS, isBuiltIn } from '../values/functions.js';
import { requireVersion2 } from './version.js';
import { BINARY_OPERATORS } from '../values/operators.js';
import { type Binding, type ClauseScope, lookUp, lookUpVariable } from './scope.js';

type Decoder = (line: Line, scope: ClauseScope) => Operation;
type Space = (scope: ClauseScope) => Map<string, Binding>;

export function soleOperand(line: Line, what: string): string {
  return operandsOf(line, `${line.words[0]} <${what}>`, 1)[0] ?? '';
}

function bare(operation: Operation): Decoder {
  return (line) => (line.words.length === 1 ? operation : refuse(line, `${line.words[0]} takes no operand.`));
}

function push(line: Line, scope: ClauseScope): Operation {
  const [, type, word, extra] = line.words;
  if ((type === 'time' || type === 'instant') && word === 'now' && extra === undefined) return { op: 'NOW' };
  return { op: 'PUSH', value: readLiteral(line, scope.contract.literals) };
}

function load(op: 'LOAD' | 'GLOAD', space: Space): Decoder {
  return (line, scope) => {
    const binding = lookUp(line, space(scope), soleOperand(line, 'name'));
    return 'constant' in binding ? { op: 'PUSH', value: binding.constant } : { op, variable: binding.variable };
  };
}

function store(op: 'STORE' | 'GSTORE', space: Space): Decoder {
  return (line, scope) => ({ op, variable: lookUpVariable(line, space(scope), soleOperand(line, 'name')) });
}

/** The target is set when the label is met. */
function jump(op: Jump['op']): Decoder {
  return () => ({ op, target: 0 });
}

function namedAsset(line: Line, scope: ClauseScope): AssetReference {
  const name = soleOperand(line, 'asset');
  const binding = lookUp(line, scope.contract.globals, name);
  return 'constant' in binding && isAsset(binding.constant)
    ? binding.constant
    : refuse(line, `${name} is not an asset.`);
}

function cast(line: Line): Operation {
  const type = readType(line, soleOperand(line, 'type'));
  return type === 'asset' ? refuse(line, 'no value can be made into an asset.') : { op: 'CAST', type };
}

function send(line: Line, scope: ClauseScope): Operation {
  const { roles } = scope.contract.literals;
  const name = soleOperand(line, 'party or *');
  if (name === '*') return { op: 'SEND', to: roles };
  if (!roles.includes(name)) refuse(line, `${quote(name)} is not a party. The parties are ${listNames(roles)}.`);
  return { op: 'SEND', to: [name] };
}

function scheduled(
  line: Line,
  word: string | undefined,
  { isObligation, contract: { obligations } }: ClauseScope,
): string {
  const name = readName(line, word);
  if (isObligation) refuse(line, 'an obligation cannot schedule one, or the contract could run for ever.');
  if (!obligations.has(name)) refuse(line, `there is no obligation ${name}.${didYouMean(name, obligations)}`);
  return name;
}

function repeat(line: Line, scope: ClauseScope): Operation {
  const form = 'REPEAT <obligation> times, or REPEAT <obligation> until';
  const [word, ends] = operandsOf(line, form, 2);
  if (ends !== 'times' && ends !== 'until') refuse(line, `write it as ${form}`);
  return { op: 'REPEAT', obligation: scheduled(line, word, scope), ends };
}

function cancel(line: Line, { contract: { labels } }: ClauseScope): Operation {
  const label = readName(line, soleOperand(line, 'label'));
  if (!labels.has(label)) refuse(line, `no obligation has the label ${label}.${didYouMean(label, labels)}`);
  return { op: 'CANCEL', text: label };
}

function call(line: Line): Operation {
  const [name = '', word = ''] = operandsOf(line, 'CALL <function> <count of operands>', 2);
  if (!isBuiltIn(name)) refuse(line, `${quote(name)} is not a function.${didYouMean(name, Object.keys(BUILT_INS))}`);
  const { arity, usage } = BUILT_INS[name];
  const count = /^\d{1,3}$/.test(word) ? Number(word) : -1;
  if (count < arity[0] || count > arity[1]) refuse(line, `${usage} cannot have ${quote(word)} operands.`);
  return { op: 'CALL', name, count };
}

function ofVersion2(decoder: Decoder): Decoder {
  return (line, scope) => {
    requireVersion2(line, scope.contract.version, line.words[0]);
    return decoder(line, scope);
  };
}

const DECODERS = new Map<string, Decoder>([
  ['PUSH', push],
  ...(['DUP', 'POP', 'NEG', 'NOT', 'MOVE', 'MOVEPART', 'HALT'] as const).map((op) => [op, bare({ op })] as const),
  ...(Object.keys(BINARY_OPERATORS) as BinaryOperator[]).map(
    (operator) => [operator, bare({ op: 'BINARY', operator })] as const,
  ),
  ...(['JMP', 'JMPIF', 'ANDTHEN', 'ORELSE'] as const).map((op) => [op, jump(op)] as const),
  ['CAST', cast],
  ['LOAD', load('LOAD', (scope) => scope.locals)],
  ['ALOAD', load('LOAD', (scope) => scope.arguments)],
  ['GLOAD', load('GLOAD', (scope) => scope.contract.globals)],
  ['STORE', store('STORE', (scope) => scope.locals)],
  ['ASTORE', store('STORE', (scope) => scope.arguments)],
  ['GSTORE', store('GSTORE', (scope) => scope.contract.globals)],
  ['DEPOSIT', (line, scope) => ({ op: 'MOVE', into: namedAsset(line, scope) })],
  ['WITHDRAW', (line, scope) => ({ op: 'MOVEPART', outOf: namedAsset(line, scope) })],
  ['SEND', send],
  ['TRIGGER', (line, scope) => ({ op: 'TRIGGER', text: scheduled(line, soleOperand(line, 'obligation'), scope) })],
  ['REPEAT', ofVersion2(repeat)],
  ['CANCEL', ofVersion2(cancel)],
  ['CALL', ofVersion2(call)],
  ['NOTE', (line) => ({ op: 'NOTE', text: readQuotation(line, soleOperand(line, '"text"')) })],
  ['RAISE', (line) => ({ op: 'RAISE', text: readName(line, soleOperand(line, 'CODE')) })],
]);

export function decodeOperation(line: Line, scope: ClauseScope): Operation {
  const [mnemonic] = line.words;
  const decoder = DECODERS.get(mnemonic);
  if (decoder) return decoder(line, scope);
  if (mnemonic === 'GINST') refuse(line, "a global is declared in the agreement's global: section.");
  const hint = didYouMean(mnemonic, [...DECODERS.keys(), 'INST', 'AINST', 'LINE']);
  return refuse(line, `${quote(mnemonic)} is not an instruction.${hint}`);
}
