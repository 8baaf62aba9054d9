import { domainHash, type Hash } from '../encoding/hash.js';
import { canonicalJson, type Json } from '../encoding/json.js';

/** What is deployed. The ledger enforces the bytecode alone; the rest is for clients, which check it by recompiling. */
export interface ContractCode {
  bytecode: string;
  /** Null for bytecode written by hand. */
  source: string | null;
  time_unit: string;
  interface: Json;
}

/** What the deployer says about a contract. It is no part of the id. */
export interface ContractMetadata {
  name?: string;
  version?: string;
  authors?: string[];
  license?: string;
  description?: string;
}

/** Of something that has more members, such as a contract's view. */
export function codeAlone({ bytecode, source, time_unit, interface: description }: ContractCode): ContractCode {
  return { source, time_unit, bytecode, interface: description };
}

export function contractId(code: ContractCode): Hash {
  return domainHash('contract', canonicalJson(codeAlone(code)));
}
