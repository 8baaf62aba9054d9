// One contract on a ledger of its own, in memory, with an account for each of its parties.
import { calendarOf, sharedOffset } from '../../calendar/choice.js';
import { readHolidays } from '../../calendar/holidays.js';
import { zoneRule } from '../../calendar/zone-rule.js';
import type { Artifact } from '../../language/emit/artifact.js';
import type { DryRun } from '../../ledger/dry-run.js';
import { Sandbox } from '../../ledger/sandbox.js';
import { accountView } from '../../ledger/views/account.js';
import { instanceView } from '../../ledger/views/instance.js';
import type { HistoryEntry, InstanceView } from '../../shapes/views.js';
import { addressOf, type Address } from '../../protocol/keys/address.js';
import { codeAlone } from '../../protocol/requests/contract.js';
import { DEVELOPMENT_ADDRESSES } from '../../protocol/keys/development-keys.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import { invariant, StipulaError } from '../../protocol/errors.js';
import { sha256, type Hash } from '../../protocol/encoding/hash.js';
import type { Action } from '../../protocol/requests/request.js';
import { own } from '../../protocol/values/value.js';
import type { Calendar } from '../../protocol/values/zone.js';
import { loadProgram } from '../../svm/load/loader.js';
import type { Call } from '../instance/stage.js';
import type { TypedCalendar } from '../sign/calendar-fields.js';
import type { Terms } from '../sign/terms-fields.js';

export interface Opening extends Terms, Partial<TypedCalendar> {
  /** How much of each asset in use every party is given. */
  funds: string;
}

const USUAL_DECIMALS = 2;
const USUAL_ASSETS = new Map([
  ['EUR', USUAL_DECIMALS],
  ['USD', USUAL_DECIMALS],
  ['TOKEN', 0],
]);

export const REHEARSAL_SYMBOLS = [...USUAL_ASSETS.keys()];

export class Rehearsal {
  readonly parties: Record<string, Address>;
  readonly agreement: Receipt;
  readonly calendar: Calendar | undefined;
  private readonly sandbox: Sandbox;
  private readonly id: Hash;
  private readonly argumentsByStep = new Map<number | undefined, Call['arguments']>();

  /** Makes the agreement, or throws why it is refused. */
  constructor(artifact: Artifact, { funds, zone, holidays, ...terms }: Opening, timeMs: number) {
    const { contract_id, interface: outline } = artifact;
    const issuer = DEVELOPMENT_ADDRESSES.bank;
    const fixed = outline.asset_groups.flatMap(({ symbol }) => symbol ?? []);
    this.sandbox = new Sandbox(timeMs, { assets: [] });
    this.parties = Object.fromEntries(outline.parties.map((role) => [role, addressOf(sha256(role))]));
    this.apply({ deploy: { deployer: issuer, code: codeAlone(artifact) } });
    for (const symbol of new Set([...fixed, ...Object.values(terms.assets)])) {
      const decimals = USUAL_ASSETS.get(symbol) ?? USUAL_DECIMALS;
      this.apply({ issue: { issuer, symbol, decimals, supply: '0', mintable: true } });
      for (const account of Object.values(this.parties)) this.apply({ faucet: { account, symbol, amount: funds } });
    }
    const { parameters } = loadProgram(artifact.bytecode).agreement;
    const rule = zone ? zoneRule(zone) : sharedOffset(parameters, terms.arguments);
    const calendar = (this.calendar = calendarOf(rule, holidays ? readHolidays(holidays) : []));
    this.agreement = this.apply({ agreement: { contract_id, parties: this.parties, calendar, ...terms } });
    this.id = this.agreement.request_id;
  }

  view(): InstanceView {
    const { state, entries, timeMs } = this.sandbox;
    const step = (wanted: number): HistoryEntry | undefined => {
      const entry = entries.find((each) => each.step === wanted);
      return entry && { ...entry, arguments: this.argumentsByStep.get(wanted) };
    };
    return instanceView(state, this.id, { timeMs, step });
  }

  balances(address: Address): Record<string, string> {
    return accountView(this.sandbox.state, address).balances;
  }

  dryRun(call: Call): DryRun {
    return this.sandbox.dryRun(this.actionOf(call));
  }

  perform(call: Call): Receipt {
    const receipt = this.apply(this.actionOf(call));
    this.argumentsByStep.set(receipt.step, call.arguments);
    return receipt;
  }

  advanceTo(timeMs: number): void {
    this.sandbox.advanceTo(timeMs);
  }

  private apply(action: Action): Receipt {
    const receipt = this.sandbox.submit(action);
    if (receipt.error) throw new StipulaError(receipt.error.code, receipt.error.message);
    return receipt;
  }

  private actionOf(call: Call): Action {
    const kinds = this.view().asset_kinds;
    const amounts = Object.entries(call.payments).map(([name, amount]) => {
      const kind = own(kinds, `${call.function}.${name}`);
      invariant(kind, 'a payment is for an asset parameter');
      return [name, { symbol: kind.symbol, amount }] as const;
    });
    const payments = this.sandbox.payments(call.caller, Object.fromEntries(amounts));
    return { call: { ...call, contract_instance_id: this.id, payments } };
  }
}
