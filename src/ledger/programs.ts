import { LRUCache } from 'lru-cache';
import type { Hash } from '../protocol/encoding/hash.js';
import { invariant } from '../protocol/errors.js';
import type { Rules } from '../protocol/rules.js';
import { STATE_KEYS } from '../protocol/state/state.js';
import { excessOfBytecode, excessOfProgram } from '../svm/caps.js';
import { loadProgram } from '../svm/load/loader.js';
import type { Program } from '../svm/program.js';
import type { Readable } from './records.js';

/** A contract's bytecode, which is loaded only once something needs that. */
export class StoredProgram {
  private loaded: Program | undefined;
  private measured: { excess: string | undefined } | undefined;

  constructor(readonly bytecode: string) {}

  get program(): Program {
    return this.load();
  }

  /** Throws for bytecode that does not verify. */
  load(): Program {
    return (this.loaded ??= loadProgram(this.bytecode));
  }

  /** What it has over the caps, in words. One that is too long is not loaded for this. */
  get excess(): string | undefined {
    return (this.measured ??= { excess: excessOfBytecode(this.bytecode) ?? excessOfProgram(this.program) }).excess;
  }

  /** The instances of a contract that is older than the caps, and over them, keep the limits that they were agreed under. */
  isCapped(rules: Rules): boolean {
    return rules.capsContracts && this.excess === undefined;
  }
}

// A contract's id is the hash of its code, so an entry is right for every chain and state. It does not show that the
// contract is deployed.
const stored = new LRUCache<Hash, StoredProgram>({
  maxSize: 8_000_000,
  sizeCalculation: ({ bytecode }) => bytecode.length + 1_000,
});

/** For a contract that is known to be deployed. */
export function programOf(state: Readable, contractId: Hash): StoredProgram {
  let entry = stored.get(contractId);
  if (!entry) stored.set(contractId, (entry = new StoredProgram(readBytecode(state, contractId))));
  return entry;
}

/** For measuring what a node pays that has just started. */
export function forgetPrograms(): void {
  stored.clear();
}

/** In canonical JSON the bytecode comes first. Megabytes of interface and source may follow, and are not parsed. */
function readBytecode(state: Readable, contractId: Hash): string {
  const text = state.get(STATE_KEYS.code(contractId)) ?? '';
  const end = text.indexOf('","interface":');
  invariant(text !== '', `the state holds the code of ${contractId}`);
  return (JSON.parse(end < 0 ? text : `${text.slice(0, end)}"}`) as { bytecode: string }).bytecode;
}
