import type { Address } from '../protocol/keys/address.js';
import { formatAmount, parseAmount } from '../protocol/values/decimal.js';
import type { Entry, Receipt } from '../protocol/blocks/entries.js';
import { chainIdOf, type Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { LIMITS } from '../protocol/limits.js';
import { readRequest } from '../protocol/requests/request-checks.js';
import type { Action, Request } from '../protocol/requests/request.js';
import { pickSeals, planPayments, totalUnits, type Payments } from '../protocol/requests/seals.js';
import { BlockExecution } from './block-execution.js';
import { developmentGenesis } from './development-genesis.js';
import { dryRun, type DryRun } from './dry-run.js';
import { genesisState } from './genesis-state.js';
import { MemoryState } from './memory-state.js';
import { nextDeadlineMs, readAsset, sealsOf } from './records.js';

/** The real ledger in memory, with no network, no signatures and a clock that moves when it is told to. */
export class Sandbox {
  readonly state = new MemoryState();
  /** Every receipt and firing so far. */
  readonly entries: Entry[] = [];
  readonly genesis: Genesis;
  timeMs: number;
  height = 0;
  private readonly chainId: Hash;

  /** By default the accounts and assets are a devnet's. */
  constructor(timeMs: number, genesis: Partial<Genesis> = {}) {
    this.timeMs = timeMs;
    this.genesis = { ...developmentGenesis([], timeMs), ...genesis };
    this.chainId = chainIdOf(this.genesis);
    this.state.apply(genesisState(this.genesis));
  }

  /** Runs the action in a block of its own. Throws only for one that does not have the shape of a request. */
  submit(action: Action): Receipt {
    const request = this.requestFor(action);
    this.advanceTo(this.timeMs);
    const receipt = this.block((execution) => execution.include(request));
    // What it made due at once may take more blocks.
    this.advanceTo(this.timeMs);
    return receipt;
  }

  dryRun(action: Action): DryRun {
    return dryRun(this.state, this.genesis, { height: this.height + 1, time: this.timeMs }, this.requestFor(action));
  }

  /** Moves the clock forward, with a block at each deadline on the way. */
  advanceTo(timeMs: number): void {
    for (let due; (due = nextDeadlineMs(this.state)) !== undefined && due <= timeMs;) {
      this.timeMs = Math.max(this.timeMs, due);
      this.block(() => undefined);
    }
    this.timeMs = Math.max(this.timeMs, timeMs);
  }

  balance(owner: Address, symbol: string): string {
    const seals = sealsOf(this.state, owner).filter(({ asset }) => asset === symbol);
    return formatAmount(totalUnits(seals), readAsset(this.state, symbol).decimals);
  }

  /** A call's payments, by asset parameter, from the owner's seals. */
  payments(owner: Address, amounts: Record<string, { symbol: string; amount: string }>): Payments {
    const wanted = Object.entries(amounts).map(([name, { symbol, amount }]) => {
      const kind = readAsset(this.state, symbol);
      return { name, kind, units: parseAmount(amount, kind) };
    });
    const seals = sealsOf(this.state, owner);
    return planPayments(wanted, (kind, units) => pickSeals(seals, kind, units).map(({ id }) => id));
  }

  private requestFor(action: Action): Request {
    const expires = Math.min(this.timeMs + 1, LIMITS.timeMs);
    return readRequest({ message: { chain_id: this.chainId, nonce: String(this.height), expires, ...action } });
  }

  private block<T>(fill: (execution: BlockExecution) => T): T {
    const execution = new BlockExecution(this.state, this.genesis, {
      height: ++this.height,
      time: this.timeMs,
      unsigned: true,
    });
    execution.fireDeadlines();
    const result = fill(execution);
    const { writes, entries } = execution.finish();
    this.state.apply(writes);
    for (const { entry } of entries) this.entries.push(entry);
    return result;
  }
}
