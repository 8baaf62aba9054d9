import type { Hash } from '../protocol/encoding/hash.js';
import { CONTRACT_CAPS } from '../svm/caps.js';
import { ledgerError } from './error-codes.js';
import { programOf, type StoredProgram } from './programs.js';
import type { Readable } from './records.js';

/** In machine steps. These decide what fits a block, so to change one is a new protocol version. */
export const WORK = {
  charactersPerStep: 4,
  /** An agreement looks up the asset of each group, or compares a misspelt name with each member. */
  perGroupMember: 50,
  perObligationEffect: 100,
  /** Where deadlines are not deferred: the obligations that one instance settles in one go fail beyond this. */
  settlementLimit: 1_000_000,
  /** Where they are: a call settles the due deadlines if they take less than this. Otherwise it waits. */
  backlogBeforeCall: 20_000,
  /** A request settles the deadlines that it made due at once until it has used this much, loading aside. */
  requestWithFirings: 30_000,
  /** For dry runs and views, which settle deadlines ahead of the chain. */
  forecastLimit: 2_000_000,
} as const;

/** Counts a block's work in machine steps. The count must not depend on what a node happens to have in its caches. */
export class WorkMeter {
  used = 0;
  private readonly contractsLoaded = new Set<Hash>();

  addSteps(steps: number): void {
    this.used += steps;
  }

  addText(length: number): void {
    this.used += Math.ceil(length / WORK.charactersPerStep);
  }

  /** Each contract is counted once a block, as if it had to be loaded. Three characters can be an instruction. */
  load(state: Readable, contractId: Hash): StoredProgram {
    const stored = programOf(state, contractId);
    // Throws for bytecode that does not verify, before anything is counted.
    stored.load();
    if (!this.contractsLoaded.has(contractId)) this.addSteps(stored.bytecode.length);
    this.contractsLoaded.add(contractId);
    return stored;
  }

  /** As `load`, but it refuses a contract over the caps, and counts the work also where it refuses. */
  loadCapped(state: Readable, contractId: Hash): StoredProgram {
    const stored = programOf(state, contractId);
    if (!this.contractsLoaded.has(contractId))
      this.addSteps(Math.min(stored.bytecode.length, CONTRACT_CAPS.bytecodeLength));
    if (stored.excess !== undefined) {
      throw ledgerError('CONTRACT_TOO_LARGE', `The contract has ${stored.excess}. Split it into smaller contracts.`);
    }
    this.contractsLoaded.add(contractId);
    return stored;
  }
}
