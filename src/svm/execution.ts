// This folder is the contract machine and the seals' script machine. This file is what the ledger gives and gets back.
// Promises: the same inputs give the same effects, steps and error code on every node. All three are consensus rules,
// so no clock, randomness or locale is read. A run changes nothing: it lists effects, or gives an error.
// Relies on: the ledger to check the seals behind a payment, and to apply all of a run's effects or none.
import type { ErrorBody } from '../protocol/errors.js';
import type { Duration } from '../protocol/values/duration.js';
import type { Argument, AssetKind, Value } from '../protocol/values/value.js';
import type { Calendar } from '../protocol/values/zone.js';

/** An instance as the machine reads it. The machine never changes it. */
export interface InstanceContext {
  state: string;
  /** Role to address. */
  parties: Readonly<Record<string, string>>;
  /** A field that has no value is absent. */
  fields: Readonly<Record<string, Value>>;
  /** Each of the contract's assets, in its smallest units. */
  holdingUnits: Readonly<Record<string, bigint>>;
  /** The kind of asset that each of the program's asset groups holds. */
  kinds: readonly AssetKind[];
  /** A text that is too long to store or send is cut, and does not fail the run. */
  cutsTexts?: boolean;
  calendar?: Calendar;
}

export interface AgreementInput {
  parties: Readonly<Record<string, string>>;
  arguments: Readonly<Record<string, Argument>>;
  kinds: readonly AssetKind[];
  cutsTexts?: boolean;
  calendar?: Calendar;
  nowMs: number;
}

/** The ledger has already checked the seals behind a payment. A payment of nothing may come with none, and no symbol. */
export interface Payment {
  symbol: string | undefined;
  units: bigint;
}

export interface CallInput {
  function: string;
  /** An address. It may fill several roles. */
  caller: string;
  arguments: Readonly<Record<string, Argument>>;
  payments: Readonly<Record<string, Payment>>;
  nowMs: number;
}

export interface ObligationInput {
  obligation: string;
  dueMs: number;
}

/** Where value can lie while a clause runs: in one of the contract's assets, or in an asset parameter. */
export interface Holder {
  type: 'asset' | 'parameter';
  name: string;
}

export type MachineEffect =
  | { type: 'set'; field: string; value: Value }
  /** Always more than nothing. What no move takes out of a parameter, the ledger returns to the caller. */
  | { type: 'move'; from: Holder; to: Holder | { type: 'party'; name: string }; kind: AssetKind; units: bigint }
  /** `to` lists roles. */
  | { type: 'message'; to: string[]; value: Value }
  /** With a label, it takes the place of what is pending under that. A series may have no occurrence at all. */
  | { type: 'schedule'; obligation: string; dueMs: number; series?: { period: Duration; count: number } }
  /** Drops what is pending under that label, if anything is. */
  | { type: 'cancel'; label: string }
  /** The last effect of every run that succeeds. An obligation whose guard is false has no effect at all. */
  | { type: 'state'; state: string };

/** `steps` counts work done, also by a run that failed, towards the block's budget. */
export type Outcome =
  { ok: true; effects: MachineEffect[]; steps: number } | { ok: false; error: ErrorBody; steps: number };
