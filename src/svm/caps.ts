// How large a contract may be, so that loading it and running any one clause is quick. No instruction runs twice, so
// all of this is known before a run, and no run can fail on it.
import type { Instruction } from './instruction.js';
import type { Agreement, ContractFunction, Field, Program } from './program.js';

/** Consensus rules, where the protocol version has `capsContracts`. */
export const CONTRACT_CAPS = {
  bytecodeLength: 262_144,
  /** Blank lines and comments too. */
  bytecodeLines: 10_000,
  /** Functions and obligations. */
  clauses: 500,
  fields: 256,
  /** They share their room, and each must hold the longest literal of the language. */
  textFields: 128,
  /** Assets and asset parameters. */
  assets: 500,
  /** Functions of one name in one state. A call may try them all. */
  overloads: 64,
  /** Of the agreement, or of those functions together. Asset parameters count too. */
  parameters: 256,
  /** On any one way through a clause. A message counts once for each party that it goes to. */
  effects: 300,
} as const;

export const canHoldText = ({ type }: Field): boolean => type === 'text' || type === 'open';

type Measure = [what: string, count: number, cap: number];

function firstExcess(measures: Measure[]): string | undefined {
  const excess = measures.find(([, count, cap]) => count > cap);
  return excess && `${excess[1]} ${excess[0]}, where ${excess[2]} is the most`;
}

/** What is over a cap, in words, as far as can be told without loading it. */
export function excessOfBytecode(bytecode: string): string | undefined {
  return (
    firstExcess([['characters of bytecode', bytecode.length, CONTRACT_CAPS.bytecodeLength]]) ??
    firstExcess([['lines of bytecode', bytecode.split(/\r\n?|\n/).length, CONTRACT_CAPS.bytecodeLines]])
  );
}

export function excessOfProgram(program: Program): string | undefined {
  const { agreement, functions, obligations, fields, assets } = program;
  const codes = [agreement, ...functions, ...obligations].map(({ code }) => code);
  const namesakes = [...program.functionsByName.values()];
  const holders = codes.reduce((sum, { payments }) => sum + payments.length, assets.length);
  return firstExcess([
    ['functions and obligations', functions.length + obligations.length, CONTRACT_CAPS.clauses],
    ['fields', fields.length, CONTRACT_CAPS.fields],
    ['fields that can hold text', fields.filter(canHoldText).length, CONTRACT_CAPS.textFields],
    ['assets and asset parameters', holders, CONTRACT_CAPS.assets],
    [
      'functions of one name in one state',
      most(namesakes, (each) => mostInOneState(each, () => 1)),
      CONTRACT_CAPS.overloads,
    ],
    ['parameters in the agreement', countParameters(agreement), CONTRACT_CAPS.parameters],
    [
      'parameters in functions of one name',
      most(namesakes, (each) => mostInOneState(each, countParameters)),
      CONTRACT_CAPS.parameters,
    ],
    [
      'effects in one clause',
      most(codes, (code) => mostEffects(code.prologue) + mostEffects(code.body)),
      CONTRACT_CAPS.effects,
    ],
  ]);
}

function most<T>(items: readonly T[], count: (item: T) => number): number {
  return items.reduce((highest, item) => Math.max(highest, count(item)), 0);
}

function countParameters({ code }: Pick<Agreement, 'code'>): number {
  return code.targets.length + code.payments.length;
}

function mostInOneState(functions: readonly ContractFunction[], count: (each: ContractFunction) => number): number {
  const byState = new Map<string, number>();
  let inEveryState = 0;
  for (const each of functions) {
    if (!each.states) inEveryState += count(each);
    for (const state of each.states ?? []) byState.set(state, (byState.get(state) ?? 0) + count(each));
  }
  return inEveryState + most([...byState.values()], (sum) => sum);
}

function mostEffects(code: readonly Instruction[]): number {
  const from = new Uint32Array(code.length + 1);
  for (let place = code.length - 1, instruction; (instruction = code[place]); place--) {
    const goesOn = instruction.op !== 'JMP' && instruction.op !== 'HALT';
    const afterJump = 'target' in instruction ? from[instruction.target] : 0;
    from[place] = effectsOf(instruction) + Math.max(goesOn ? (from[place + 1] ?? 0) : 0, afterJump ?? 0);
  }
  return from[0] ?? 0;
}

function effectsOf(instruction: Instruction): number {
  if (instruction.op === 'SEND') return instruction.to.length;
  const { op } = instruction;
  return ['GSTORE', 'MOVE', 'MOVEPART', 'TRIGGER', 'REPEAT', 'CANCEL'].includes(op) ? 1 : 0;
}
