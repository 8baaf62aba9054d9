import type { ChainLimits } from '../protocol/genesis.js';
import type { Hash } from '../protocol/hash.js';
import type { Program } from '../svm/program.js';
import { programOf } from './programs.js';
import type { Readable } from './records.js';

const CHARACTERS_PER_STEP = 4;

/** Counts a block's work in machine steps. The count must not depend on what a node happens to have in its caches. */
export class WorkMeter {
  used = 0;
  private readonly contractsLoaded = new Set<Hash>();

  addSteps(steps: number): void {
    this.used += steps;
  }

  addText(length: number): void {
    this.used += Math.ceil(length / CHARACTERS_PER_STEP);
  }

  /** Each contract is counted once a block, as if it had to be loaded. Three characters can be an instruction. */
  load(state: Readable, contractId: Hash): Program {
    const { program, bytecodeLength } = programOf(state, contractId);
    if (!this.contractsLoaded.has(contractId)) this.addSteps(bytecodeLength);
    this.contractsLoaded.add(contractId);
    return program;
  }
}

/** What all that happens in one block has in common. */
export interface BlockContext {
  height: number;
  time: number;
  limits: ChainLimits;
  work: WorkMeter;
  /** For dry runs and sandboxes: the owner of a seal is taken at their word. */
  unsigned: boolean;
}
