import { statesOf } from '../language/emit/interface.js';
import { printValue } from '../language/check/print.js';
import { kindOfGroup } from '../ledger/views/holdings.js';
import { readAsset } from '../ledger/records.js';
import { formatAmount, parseAmount } from '../protocol/values/decimal.js';
import { quote, StipulaError, type ErrorBody } from '../protocol/errors.js';
import { formatInstant, parseInstant } from '../protocol/values/time.js';
import { own, type Value } from '../protocol/values/value.js';
import { listNames } from '../svm/name-lists.js';
import { canonicalText, fromValue } from '../svm/values/operand.js';
import type { Program } from '../svm/program.js';
import { readInput } from '../svm/values/typed-input.js';
import { failScenario } from './error-codes.js';
import type { Play } from './play.js';
import type { Cause, Expectation } from './steps.js';
import { requireKnown } from './world.js';

/** A slip of the pen gets one of these, and must not pass for the refusal that the author means. */
const SLIPS = /^(UNKNOWN|MISSING|INVALID)_/;

/** Fails the scenario, saying what is so instead, unless the expectation holds. */
export function verify(expectation: Expectation, play: Play): void {
  switch (expectation.kind) {
    case 'refusal':
      return verifyRefusal(expectation, play);
    case 'failed-deadline':
      return verifyFailedDeadline(expectation, play);
    case 'state':
      requireKnown('state', expectation.state, statesOf(play.subject.program));
      if (play.instance.state !== expectation.state) failScenario(`The contract is in @${play.instance.state}.`);
      return;
    case 'holding':
      return verifyHolding(expectation.asset, expectation.amount, play);
    case 'balance':
      return verifyBalance(expectation.party, expectation.amount, expectation.symbol, play);
    case 'field':
      return verifyField(expectation.field, expectation.value, play);
    case 'message':
      return verifyMessage(expectation.party, expectation.value, play);
  }
}

export function describeError({ code, message }: ErrorBody): string {
  return `${code}: ${message}`;
}

function fits(error: ErrorBody, { code = error.code, text = '' }: Cause): boolean {
  return error.code === code && error.message.includes(text);
}

function verifyRefusal(cause: Cause, { refusal }: Play): void {
  if (!refusal) failScenario('It was not refused.');
  const isSlip = SLIPS.test(refusal.code) && cause.code === undefined && cause.text === undefined;
  if (isSlip)
    failScenario(
      `It was refused for what looks like a slip; name the code if that is meant. ${describeError(refusal)}`,
    );
  if (!fits(refusal, cause)) failScenario(`It was refused for another reason. ${describeError(refusal)}`);
}

function verifyFailedDeadline(cause: Cause, play: Play): void {
  const errors = play.firings.flatMap(({ error }) => error ?? []);
  if (errors.some((error) => fits(error, cause))) return;
  failScenario(errors[0] ? `A deadline failed for another reason. ${describeError(errors[0])}` : 'No deadline failed.');
}

/** Each kind of name has a verb of its own, and they are easily mixed up. */
function requireSubject(what: 'party' | 'asset' | 'field', name: string, program: Program): void {
  const [assets, fields] = [program.assets.map((each) => each.name), program.fields.map((each) => each.name)];
  const known = { party: program.parties, asset: assets, field: fields }[what];
  if (known.includes(name)) return;
  if (program.parties.includes(name)) failScenario(`${name} is a party. Write: expect ${name} has AMOUNT SYMBOL`);
  if (assets.includes(name)) failScenario(`${name} is an asset. Write: expect ${name} holds VALUE`);
  if (fields.includes(name)) failScenario(`${name} is a field. Write: expect ${name} is VALUE`);
  if (name === 'state') failScenario('The contract has no field "state". For its state, write: expect state STATE');
  requireKnown(what, name, known);
}

function verifyHolding(asset: string, amount: string, { subject: { program }, instance }: Play): void {
  requireSubject('asset', asset, program);
  const kind = kindOfGroup(instance, program.assets.find(({ name }) => name === asset)?.group ?? 0);
  const units = BigInt(own(instance.holding_units, asset) ?? 0);
  if (units !== parseAmount(amount, kind))
    failScenario(`${asset} holds ${formatAmount(units, kind.decimals)} ${kind.symbol}.`);
}

function verifyBalance(party: string, amount: string, symbol: string, { subject, sandbox, world }: Play): void {
  requireSubject('party', party, subject.program);
  world.requireAsset(symbol);
  const kind = readAsset(sandbox.state, symbol);
  const balance = sandbox.balance(world.accountOf(party), symbol);
  if (parseAmount(balance, kind) !== parseAmount(amount, kind)) failScenario(`${party} has ${balance} ${symbol}.`);
}

function verifyField(field: string, expected: string, play: Play): void {
  requireSubject('field', field, play.subject.program);
  const value = own(play.instance.fields, field) ?? failScenario(`${field} has no value.`);
  if (!isValue(value, expected, play)) failScenario(`${field} is ${shown(value, play)}.`);
}

function verifyMessage(party: string, expected: string, play: Play): void {
  requireKnown('party', party, play.subject.program.parties);
  const effects = play.entries.flatMap((entry) => entry.effects);
  const told = effects.flatMap((effect) =>
    effect.type === 'message' && effect.to.includes(party) ? [{ type: effect.value_type, value: effect.value }] : [],
  );
  if (told.some((value) => isValue(value, expected, play))) return;
  const instead = told.length === 0 ? 'nothing' : listNames(told.map((value) => shown(value, play)));
  failScenario(`In the last step ${party} was told ${instead}, not ${quote(expected)}.`);
}

/** A date is shown on the agreement's clocks, as the scenario would write it. */
function shown({ type, value }: Value, { instance }: Play): string {
  return printValue({
    type,
    value: type === 'instant' ? formatInstant(parseInstant(value), instance.calendar) : value,
  });
}

/** The text is read as the value's own type, so `12.50` is 12.5 and `90 minutes` is 1h30m. */
function isValue({ type, value }: Value, text: string, { subject: { program }, instance }: Play): boolean {
  const context = {
    roles: program.parties,
    addresses: instance.parties,
    kinds: instance.kinds,
    timeUnit: program.timeUnit,
    zone: instance.calendar,
  };
  try {
    // A field may keep `48h` apart from `2D`, and the contract takes them for equal.
    return canonicalText(readInput(text, type, context)) === canonicalText(fromValue({ type, value }));
  } catch (error) {
    if (error instanceof StipulaError) return false;
    throw error;
  }
}
