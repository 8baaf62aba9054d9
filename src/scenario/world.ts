// The chain on which a scenario starts: an account for each party, the assets in use, and who holds how much.
import { ALL_OTHER_GROUPS } from '../ledger/asset-groups.js';
import { addressOf, type Address } from '../protocol/keys/address.js';
import { DECIMAL_PLACES, parseAmount } from '../protocol/values/decimal.js';
import { DEVELOPMENT_ADDRESSES } from '../protocol/keys/development-keys.js';
import { quote } from '../protocol/errors.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import { sha256 } from '../protocol/encoding/hash.js';
import { didYouMean } from '../protocol/words/nearest-name.js';
import { parseWith, symbolSchema } from '../protocol/encoding/schemas.js';
import { parseInstant } from '../protocol/values/time.js';
import type { Zone } from '../protocol/values/zone.js';
import { listNames } from '../svm/name-lists.js';
import type { Program } from '../svm/program.js';
import { failScenario } from './error-codes.js';
import type { Given } from './steps.js';

export const DEFAULT_START = '2027-01-01';
export const DEFAULT_SYMBOL = 'EUR';
const DEFAULT_DECIMALS = 2;
export const DEFAULT_FUNDS = '1000';

interface AssetPlan {
  decimals: number;
  forEveryone: string;
  byParty: Map<string, string>;
}

/** Fails the scenario, with the near name, unless `name` is one of `known`. */
export function requireKnown(what: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  const hint = didYouMean(name, known) || ` It has ${listNames(known)}.`;
  failScenario(`The contract has no ${what} ${quote(name)}.${hint}`);
}

export class World {
  zone: Zone | undefined;
  readonly holidays: string[] = [];
  private start = DEFAULT_START;
  /** What the agreement names for the asset groups. */
  readonly uses = new Map([[ALL_OTHER_GROUPS, DEFAULT_SYMBOL]]);
  private readonly assets = new Map<string, AssetPlan>();

  constructor(private readonly program: Program) {}

  get startMs(): number {
    return Math.max(0, parseInstant(this.start, this.zone));
  }

  accountOf(party: string): Address {
    requireKnown('party', party, this.program.parties);
    return addressOf(sha256(party));
  }

  requireAsset(symbol: string): void {
    if (this.assets.has(symbol)) return;
    failScenario(
      `The scenario has no asset ${quote(symbol)}, only ${listNames(this.assets.keys())}. Add one with: use SYMBOL`,
    );
  }

  add(given: Given): void {
    if (given.kind === 'start') this.start = given.date;
    else if (given.kind === 'zone') this.zone = given.zone;
    else if (given.kind === 'holidays') this.holidays.push(...given.dates);
    else this.addAsset(given);
  }

  private addAsset(given: Extract<Given, { symbol: string }>): void {
    const plan = this.plan(given.symbol);
    if (given.kind === 'decimals') {
      plan.decimals = given.decimals;
    } else if (given.kind === 'use') {
      for (const member of given.members.length > 0 ? given.members : [ALL_OTHER_GROUPS])
        this.uses.set(member, given.symbol);
    } else {
      parseAmount(given.amount, { symbol: given.symbol, decimals: DECIMAL_PLACES });
      if (given.party === undefined) plan.forEveryone = given.amount;
      else plan.byParty.set(this.accountOf(given.party), given.amount);
    }
  }

  genesisAssets(): Genesis['assets'] {
    const fixed = this.program.assetGroups.flatMap(({ symbol }) => symbol ?? []);
    for (const symbol of [...fixed, ...this.uses.values()]) this.plan(symbol);
    const accounts = this.program.parties.map((party) => this.accountOf(party));
    return Array.from(this.assets, ([symbol, { decimals, forEveryone, byParty }]) => ({
      symbol,
      decimals,
      issuer: DEVELOPMENT_ADDRESSES.bank,
      mintable: false,
      balances: accounts.map((address) => ({ address, amount: byParty.get(address) ?? forEveryone })),
    }));
  }

  private plan(symbol: string): AssetPlan {
    parseWith(symbolSchema, symbol, 'SCENARIO_FAILED', `The symbol ${quote(symbol)}`);
    const plan = this.assets.get(symbol) ?? {
      decimals: DEFAULT_DECIMALS,
      forEveryone: DEFAULT_FUNDS,
      byParty: new Map(),
    };
    this.assets.set(symbol, plan);
    return plan;
  }
}
