import type { Hash } from '../protocol/encoding/hash.js';
import type { Program } from '../svm/program.js';
import { programOf } from './programs.js';
import type { Readable } from './records.js';

/** In machine steps. These decide what fits a block, so to change one is a new protocol version. */
export const WORK = {
  charactersPerStep: 4,
  /** An agreement looks up the asset of each group, or compares a misspelt name with each member. */
  perGroupMember: 50,
  perObligationEffect: 100,
  /** For the obligations that one instance settles in one go. Without it, one call could hold a block up for minutes. */
  settlementLimit: 1_000_000,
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
  load(state: Readable, contractId: Hash): Program {
    const { program, bytecodeLength } = programOf(state, contractId);
    if (!this.contractsLoaded.has(contractId)) this.addSteps(bytecodeLength);
    this.contractsLoaded.add(contractId);
    return program;
  }
}
