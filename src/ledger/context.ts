import type { ChainLimits } from '../protocol/blocks/genesis.js';
import type { Rules } from '../protocol/rules.js';
import type { WorkMeter } from './work.js';

/** What all that happens in one block has in common. */
export interface BlockContext {
  height: number;
  time: number;
  limits: ChainLimits;
  rules: Rules;
  work: WorkMeter;
  /** For dry runs and sandboxes: the owner of a seal is taken at their word. */
  unsigned: boolean;
}
