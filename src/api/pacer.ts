import { setImmediate } from 'node:timers/promises';
import { API_LIMITS } from './limits.js';

/** Cuts a long job into slices, between which the node runs: `if (pacer.isDue) await pacer.rest()`. */
export class Pacer {
  private sliceStart = performance.now();

  get isDue(): boolean {
    return performance.now() - this.sliceStart >= API_LIMITS.sliceMs;
  }

  async rest(): Promise<void> {
    await setImmediate();
    this.sliceStart = performance.now();
  }
}
