import { LRUCache } from 'lru-cache';
import type { Hash } from '../protocol/encoding/hash.js';
import { loadProgram } from '../svm/load/loader.js';
import type { Program } from '../svm/program.js';
import { readCode, type Readable } from './records.js';

export interface LoadedProgram {
  program: Program;
  bytecodeLength: number;
}

// A contract's id is the hash of its code, so an entry is right for every chain and state. It does not show that the
// contract is deployed.
const loaded = new LRUCache<Hash, LoadedProgram>({
  maxSize: 8_000_000,
  sizeCalculation: ({ bytecodeLength }) => bytecodeLength + 1_000,
});

/** For a contract that is known to be deployed. */
export function programOf(state: Readable, contractId: Hash): LoadedProgram {
  let entry = loaded.get(contractId);
  if (!entry) {
    const { bytecode } = readCode(state, contractId);
    loaded.set(contractId, (entry = { program: loadProgram(bytecode), bytecodeLength: bytecode.length }));
  }
  return entry;
}
