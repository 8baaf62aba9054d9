import { trap } from './error-codes.js';
import { SVM_LIMITS } from './limits.js';

const CHARACTERS_READ_PER_STEP = 4;
const CHARACTERS_COPIED_PER_STEP = 64;

/** Counts the work of one run. An instruction is a step, and work on text costs by its length. */
export class Meter {
  steps = 0;

  charge(steps: number): void {
    this.steps += steps;
    if (this.steps > SVM_LIMITS.steps) trap('EXECUTION_LIMIT', `It takes more than ${SVM_LIMITS.steps} steps.`);
  }

  chargeReading(text: string): void {
    this.charge(Math.ceil(text.length / CHARACTERS_READ_PER_STEP));
  }

  chargeCopying(length: number): void {
    this.charge(Math.floor(length / CHARACTERS_COPIED_PER_STEP));
  }
}
