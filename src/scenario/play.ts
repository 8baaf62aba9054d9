// One scenario's instance on the ledger in memory, and the acts that move it.
import { calendarOf, sharedOffset } from '../calendar/choice.js';
import { UTC } from '../calendar/zone-rule.js';
import { contextOf } from '../ledger/instance.js';
import { programOf } from '../ledger/programs.js';
import { currentRules, readAsset, readInstance } from '../ledger/records.js';
import { Sandbox } from '../ledger/sandbox.js';
import type { Address } from '../protocol/keys/address.js';
import type { ContractCode } from '../protocol/requests/contract.js';
import { formatAmount, parseAmount, splitAmount } from '../protocol/values/decimal.js';
import type { Entry, Firing } from '../protocol/blocks/entries.js';
import { StipulaError, type ErrorBody } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Actions } from '../protocol/requests/request.js';
import type { InstanceRecord } from '../protocol/state/state.js';
import { addDuration, formatInstant, isInstantInRange, parseInstant } from '../protocol/values/time.js';
import type { Argument } from '../protocol/values/value.js';
import type { Calendar } from '../protocol/values/zone.js';
import { PROTOCOL_VERSION } from '../protocol/blocks/genesis.js';
import { rulesOf } from '../protocol/rules.js';
import { excessOfBytecode, excessOfProgram } from '../svm/caps.js';
import type { CallInput, Payment } from '../svm/execution.js';
import { runCall } from '../svm/run/machine.js';
import type { ContractFunction, Obligation, Program } from '../svm/program.js';
import { isOpenIn, isOpenTo } from '../svm/run/refusals.js';
import { failScenario } from './error-codes.js';
import type { Act, Values } from './steps.js';
import type { World } from './world.js';

type Call = Extract<Act, { kind: 'call' }>;

/** The contract under test, and its clauses that have run so far. */
export interface Subject {
  code: ContractCode;
  program: Program;
  ran: Set<ContractFunction | Obligation>;
}

/** The newest protocol version that takes the contract. One over the caps can still live on an older chain. */
function versionFor({ code, program }: Subject): number {
  const isOverCaps = (excessOfBytecode(code.bytecode) ?? excessOfProgram(program)) !== undefined;
  let version: number = PROTOCOL_VERSION;
  while (isOverCaps && rulesOf(version).capsContracts) version--;
  return version;
}

export class Play {
  readonly sandbox: Sandbox;
  /** What the last act did: its receipt and the deadlines that fell due. */
  entries: Entry[] = [];
  /** Why the last act was refused, if it was. */
  refusal: ErrorBody | undefined;
  private readonly contractId: Hash;
  private instanceId: Hash | undefined;
  private calendar: Calendar | undefined;

  constructor(
    readonly subject: Subject,
    readonly world: World,
  ) {
    this.sandbox = new Sandbox(world.startMs, { assets: world.genesisAssets(), protocol_version: versionFor(subject) });
    const deployer = world.accountOf(subject.program.parties[0] ?? '');
    const receipt = this.sandbox.submit({ deploy: { deployer, code: subject.code } });
    this.contractId = receipt.contract_id ?? failScenario(`The contract cannot be deployed. ${receipt.error?.message}`);
  }

  get instance(): InstanceRecord {
    return readInstance(this.sandbox.state, this.instanceId ?? failScenario('No agreement has been made.'));
  }

  get firings(): Firing[] {
    return this.entries.filter((entry) => entry.type === 'obligation');
  }

  act(act: Act): void {
    const before = this.sandbox.entries.length;
    this.refusal = undefined;
    if (act.kind === 'agree') this.agree(act.values);
    else if (act.kind === 'call') this.call(act);
    else if (act.kind === 'wait') this.waitUntil(addDuration(this.sandbox.timeMs, act.duration, this.calendar));
    else this.waitUntil(parseInstant(act.date, this.calendar));
    this.entries = this.sandbox.entries.slice(before);
    for (const { status, obligation } of this.firings) {
      const clause = this.subject.program.obligationsByName.get(obligation);
      if (clause && status === 'applied') this.subject.ran.add(clause);
    }
  }

  private agree(values: Values): void {
    if (this.instanceId) failScenario('The parties have agreed already. Another agreement is another scenario.');
    const { world, subject } = this;
    const parties = Object.fromEntries(subject.program.parties.map((party) => [party, world.accountOf(party)]));
    const terms = { arguments: Object.fromEntries(values), assets: Object.fromEntries(world.uses) };
    const { hasCalendars } = currentRules(this.sandbox.state);
    const zone =
      world.zone ?? (hasCalendars ? sharedOffset(subject.program.agreement.parameters, terms.arguments) : UTC);
    const calendar = (this.calendar = calendarOf(zone, world.holidays));
    const receipt = this.sandbox.submit({ agreement: { contract_id: this.contractId, parties, calendar, ...terms } });
    this.refusal = receipt.error;
    if (!receipt.error) this.instanceId = receipt.instance_id;
  }

  private call(call: Call): void {
    const before = this.instance;
    const caller = this.world.accountOf(call.party);
    try {
      const input = this.inputOf(call, caller);
      const action = { contract_instance_id: this.instanceId ?? '', function: call.function, caller };
      const payments = this.sealsFor(input);
      this.refusal = this.sandbox.submit({ call: { ...action, arguments: input.arguments, payments } }).error;
      const clause = !this.refusal && this.overloadThatRuns(input, before);
      if (clause) this.subject.ran.add(clause);
    } catch (error) {
      // What a party's own client refuses, such as a payment that the balance does not cover.
      if (!(error instanceof StipulaError)) throw error;
      this.refusal = error.toJSON();
    }
  }

  private inputOf(call: Call, caller: Address): CallInput {
    const values: [string, Argument][] = [];
    const payments: [string, Payment][] = [];
    for (const [name, value] of call.values) {
      const symbol = this.symbolOf(call, name);
      if (symbol === undefined) values.push([name, value]);
      else payments.push([name, { symbol, units: parseAmount(String(value), readAsset(this.sandbox.state, symbol)) }]);
    }
    const inputs = { arguments: Object.fromEntries(values), payments: Object.fromEntries(payments) };
    return { function: call.function, caller, ...inputs, nowMs: this.sandbox.timeMs };
  }

  private sealsFor({ caller, payments }: CallInput): Actions['call']['payments'] {
    const amounts = Object.entries(payments).map(([name, { symbol = '', units }]) => {
      return [name, { symbol, amount: formatAmount(units, readAsset(this.sandbox.state, symbol).decimals) }] as const;
    });
    return this.sandbox.payments(caller, Object.fromEntries(amounts));
  }

  /** The asset that a value of a call is paid in, or nothing where it is no payment. */
  private symbolOf({ party, function: name, values }: Call, parameter: string): string | undefined {
    const { state, kinds } = this.instance;
    const overloads = this.subject.program.functionsByName.get(name) ?? [];
    const open = overloads.filter((each) => isOpenIn(each, state) && isOpenTo(each, [party]));
    const parameters = (open.length > 0 ? open : overloads).flatMap((each) => each.assetParameters);
    const group = parameters.find((each) => each.name === parameter)?.group;
    return group === undefined
      ? undefined
      : (splitAmount(String(values.get(parameter))).symbol ?? kinds[group]?.symbol);
  }

  /** A receipt names the function but not which of its overloads ran: that is the first that can run alone. */
  private overloadThatRuns(input: CallInput, before: InstanceRecord): ContractFunction | undefined {
    const { program } = this.subject;
    const { state } = this.sandbox;
    const context = contextOf(before, programOf(state, this.contractId), currentRules(state));
    return program.functionsByName.get(input.function)?.find((clause) => {
      const alone = { ...program, functionsByName: new Map([[input.function, [clause]]]) };
      return runCall(alone, context, input).ok;
    });
  }

  private waitUntil(timeMs: number): void {
    if (!isInstantInRange(timeMs)) failScenario('That is outside the years 1 to 9999.');
    if (timeMs < this.sandbox.timeMs)
      failScenario(`Time cannot go back: it is ${formatInstant(this.sandbox.timeMs, this.calendar)}.`);
    this.sandbox.advanceTo(timeMs);
  }
}
