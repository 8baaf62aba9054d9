// Reads arguments with the machine's own rules, so that a party signs what the contract will see.
import type { Contract, Expression } from '../../language/check/contract.js';
import { DECIMAL_PLACES, splitAmount } from '../../protocol/values/decimal.js';
import { StipulaError } from '../../protocol/errors.js';
import { printable } from '../../protocol/words/text.js';
import { own, type Argument, type Value } from '../../protocol/values/value.js';
import type { Calendar } from '../../protocol/values/zone.js';
import { toValue } from '../../svm/values/operand.js';
import type { Parameter, Program } from '../../svm/program.js';
import { readInput, type InputContext } from '../../svm/values/typed-input.js';
import { describeValue } from './plain-words.js';
import type { TermFacts } from './request-facts.js';

export type GivenArguments = Readonly<Record<string, Argument | number>>;

export interface TermContext {
  program: Program;
  /** The checked source, where it matches the bytecode. */
  contract: Contract | undefined;
  parties: Readonly<Record<string, string>>;
  symbols: readonly string[];
  calendar: Calendar | undefined;
}

/** For where the contract is not at hand. */
export function unreadTerms(given: GivenArguments): TermFacts[] {
  return Object.entries(given).map(([name, value]) => ({
    name,
    given: asArgument(value),
    reads_as: null,
    text: printable(JSON.stringify(value)),
  }));
}

export function readTerms(parameters: readonly Parameter[], given: GivenArguments, context: TermContext): TermFacts[] {
  const { program, parties, symbols, calendar } = context;
  // An asset's decimals can only make a number be refused, never change it, so the unsigned ones are not used.
  const kinds = symbols.map((symbol) => ({ symbol, decimals: DECIMAL_PLACES }));
  const input: InputContext = {
    roles: program.parties,
    addresses: parties,
    kinds,
    timeUnit: program.timeUnit,
    zone: calendar,
  };
  const times = namesCountingTime(context.contract);
  const known = parameters.map((parameter): TermFacts => {
    const { name, type } = parameter;
    const value = own(given, name);
    const inWords = (read: Value): string =>
      describeValue(read, { calendar }) +
      (read.type === 'number' && (type === 'span' || times.has(name)) ? timeNote(read, input) : '');
    if (value === undefined) {
      const preset = parameter.default;
      if (preset) return { name, given: null, reads_as: preset, text: `${inWords(preset)} (the contract's default)` };
      return { name, given: null, reads_as: null, text: 'not given', problem: 'It needs a value.' };
    }
    const argument = asArgument(value);
    try {
      const read = toValue(readInput(argument, type, input), calendar);
      return { name, given: argument, reads_as: read, text: inWords(read) + symbolNote(argument, read) };
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      const text = printable(JSON.stringify(value));
      return { name, given: argument, reads_as: null, text, problem: printable(error.message) };
    }
  });
  const unknown = unreadTerms(given).filter((term) => !parameters.some(({ name }) => name === term.name));
  return [...known, ...unknown.map((term) => ({ ...term, problem: 'The contract has no such name.' }))];
}

function asArgument(value: Argument | number): Argument {
  return typeof value === 'number' ? String(value) : value;
}

function timeNote({ value }: Value, input: InputContext): string {
  try {
    return `, which as a time is ${describeValue(toValue(readInput(value, 'duration', input), input.zone))}`;
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    return ', which is out of range as a time';
  }
}

/** The contract keeps the number alone, so `12 USD` binds nobody to dollars. */
function symbolNote(argument: Argument, read: Value): string {
  const symbol = read.type === 'number' && typeof argument === 'string' ? splitAmount(argument).symbol : undefined;
  return symbol === undefined ? '' : ` (written with ${printable(symbol)}; the contract keeps the number alone)`;
}

/** The fields and parameters that are added to a deadline's time, where a bare number counts the time unit. */
function namesCountingTime(contract: Contract | undefined): Set<string> {
  const addends = (expression: Expression): string[] => {
    if (expression.kind === 'read') return [expression.of.name];
    const isSum = expression.kind === 'binary' && (expression.operator === '+' || expression.operator === '-');
    return isSum ? [...addends(expression.left), ...addends(expression.right)] : [];
  };
  return new Set(contract?.functions.flatMap(({ events }) => events.flatMap(({ time }) => addends(time))));
}
