// Gives a clause's parameters the arguments and payments of a request.
import { quote, StipulaError } from '../../protocol/errors.js';
import { type Argument, type AssetKind, own } from '../../protocol/values/value.js';
import { TYPE_DESCRIPTIONS } from '../values/declared-types.js';
import { trap } from '../error-codes.js';
import type { InstanceContext, Payment } from '../execution.js';
import type { Variable } from '../instruction.js';
import type { Interpreter } from './interpreter.js';
import type { Meter } from '../meter.js';
import { listNames, suggestName } from '../name-lists.js';
import { type AssetReference, fromValue, type Scalar } from '../values/operand.js';
import type { ClauseCode, Parameter } from '../program.js';
import { CALENDAR_STEPS } from '../values/time-arithmetic.js';
import { type InputContext, readInput } from '../values/typed-input.js';
import type { Workspace } from './workspace.js';

export interface Signature {
  parameters: readonly Parameter[];
  code: ClauseCode;
}

export interface Inputs {
  arguments: Readonly<Record<string, Argument>>;
  payments: Readonly<Record<string, Payment>>;
}

/** The least name that is not expected, so that the order of a request's keys changes no receipt. */
function firstUnknown(given: readonly string[], expected: readonly string[]): string | undefined {
  const known = new Set(expected);
  return given.filter((name) => !known.has(name)).sort()[0];
}

function refuseUnknownNames({ parameters, code }: Signature, inputs: Inputs, meter: Meter): void {
  const values = parameters.map(({ name }) => name);
  const assets = code.payments.map(({ holder }) => holder.name);
  const argument = firstUnknown(Object.keys(inputs.arguments), values);
  if (argument !== undefined) {
    if (assets.includes(argument)) trap('UNKNOWN_ARGUMENT', `${argument} is an asset: give it as a payment.`);
    const hint = suggestName(argument, [...values, ...assets], 'It takes', meter);
    trap('UNKNOWN_ARGUMENT', `It takes no value named ${quote(argument)}.${hint}`);
  }
  const payment = firstUnknown(Object.keys(inputs.payments), assets);
  if (payment !== undefined) {
    if (values.includes(payment)) trap('UNKNOWN_PAYMENT', `${payment} is not an asset: give it as an argument.`);
    const hint = suggestName(payment, [...assets, ...values], 'It takes', meter);
    trap('UNKNOWN_PAYMENT', `It takes no payment named ${quote(payment)}.${hint}`);
  }
}

function refuseMissingNames({ parameters, code }: Signature, inputs: Inputs, workspace: Workspace): void {
  const values = parameters.filter((each) => !each.default && own(inputs.arguments, each.name) === undefined);
  if (values.length > 0) {
    const needed = values.map(({ name, type }) => `${name} (${TYPE_DESCRIPTIONS[type]})`);
    trap('MISSING_ARGUMENT', `It needs a value for ${listNames(needed)}.`);
  }
  const assets = code.payments.filter(({ holder }) => !own(inputs.payments, holder.name));
  if (assets.length > 0) {
    const needed = assets.map((asset) => `${asset.holder.name} (in ${workspace.kindOf(asset).symbol})`);
    trap('MISSING_PAYMENT', `It needs a payment for ${listNames(needed)}.`);
  }
}

function hasExactly<T>(given: object, expected: readonly T[], nameOf: (item: T) => string): boolean {
  return Object.keys(given).length === expected.length && expected.every((item) => Object.hasOwn(given, nameOf(item)));
}

/** A price that is compared with euros must not be agreed as `12 USD`, even where the instance holds dollars too. */
function kindsFor(
  target: Variable | undefined,
  kinds: readonly AssetKind[],
  workspace: Workspace,
): readonly AssetKind[] {
  const assets = target?.amountOf;
  workspace.meter.charge(assets?.size || kinds.length);
  return assets?.size ? Array.from(assets, (asset) => workspace.kindOf(asset)) : kinds;
}

function readArgument({ name, type }: Parameter, argument: Argument, context: InputContext): Scalar {
  try {
    return readInput(argument, type, context);
  } catch (error) {
    if (error instanceof StipulaError) trap('INVALID_ARGUMENT', `The value of ${name} is refused. ${error.message}`);
    throw error;
  }
}

function receivePayment(parameter: AssetReference, { symbol, units }: Payment, workspace: Workspace): void {
  const { name } = parameter.holder;
  const needed = workspace.kindOf(parameter).symbol;
  if (units < 0n) trap('NEGATIVE_AMOUNT', `The payment ${name} is negative.`);
  if (symbol !== needed && (symbol !== undefined || units !== 0n)) {
    trap('WRONG_ASSET', `The payment ${name} must be in ${needed}, not in ${symbol ?? 'an unnamed asset'}.`);
  }
  workspace.receive(parameter, units);
}

/** Throws a StipulaError where the request does not fit the clause. */
export function bindInputs(clause: Signature, inputs: Inputs, instance: InstanceContext, run: Interpreter): void {
  const { workspace } = run;
  const { meter, program } = workspace;
  const { parameters, code } = clause;
  meter.charge(parameters.length + code.payments.length);
  const fitsExactly =
    hasExactly(inputs.arguments, parameters, ({ name }) => name) &&
    hasExactly(inputs.payments, code.payments, ({ holder }) => holder.name);
  if (!fitsExactly) {
    meter.charge(Object.keys(inputs.arguments).length + Object.keys(inputs.payments).length);
    refuseUnknownNames(clause, inputs, meter);
    refuseMissingNames(clause, inputs, workspace);
  }
  parameters.forEach((parameter, slot) => {
    const argument = own(inputs.arguments, parameter.name);
    if (typeof argument === 'string') workspace.takeText(argument);
    const kinds = kindsFor(code.targets[slot], instance.kinds, workspace);
    const { parties: addresses, calendar: zone } = instance;
    if (zone && (parameter.type === 'instant' || parameter.type === 'time')) meter.charge(CALENDAR_STEPS);
    const context = { roles: program.parties, addresses, kinds, timeUnit: program.timeUnit, zone };
    const preset = argument === undefined && parameter.default ? fromValue(parameter.default) : undefined;
    run.slots.push(argument === undefined ? preset : readArgument(parameter, argument, context));
  });
  for (const parameter of code.payments) {
    const payment = own(inputs.payments, parameter.holder.name);
    if (payment) receivePayment(parameter, payment, workspace);
  }
}
