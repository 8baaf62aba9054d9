import type { ComponentChildren } from 'preact';
import type { DryRun } from '../../ledger/dry-run.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Entry, Receipt } from '../../protocol/blocks/entries.js';

export interface Call {
  caller: Address;
  function: string;
  arguments: Record<string, string>;
  /** Amounts, by asset parameter. */
  payments: Record<string, string>;
  /** The step that the person saw. The call fails if the instance has moved on. */
  step: number;
}

/** Where an instance runs: on the chain, or in the browser's sandbox. */
export interface Stage {
  nameOf?: (address: Address) => string | undefined;
  mayActAs: (address: Address) => boolean;
  /** Whether what a person types there is published, and so needs a signature and a warning. */
  isPublic: boolean;
  /** Changes when a dry run may come out otherwise, although the instance has not moved. */
  revision?: unknown;
  dryRun: (call: Call) => Promise<DryRun> | DryRun;
  perform: (call: Call) => Promise<Receipt> | Receipt;
  /** Where the clock can be moved. */
  skipTo?: ((timeMs: number) => unknown) | undefined;
  showParty: (address: Address) => ComponentChildren;
  /** Beside a move of a party as whom the person may not act. */
  showWaiting?: (address: Address) => ComponentChildren;
  /** Beside a step's time. */
  showPlace?: (entry: Entry) => ComponentChildren;
}
