// The shapes in which a node proves what it says.
import type { Address } from '../protocol/keys/address.js';
import type { CertifiedHeader, ValidatorChange } from '../protocol/blocks/block.js';
import type { ContractCode } from '../protocol/requests/contract.js';
import type { Entry, Receipt } from '../protocol/blocks/entries.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { ListProof } from '../protocol/encoding/merkle-list.js';
import type { Envelope } from '../protocol/requests/request.js';
import type { StateProof } from '../protocol/state/state-proof.js';
import type { InstanceRecord } from '../protocol/state/state.js';
import type { AssetView, Holding } from './view-types.js';

export interface ReceiptProof extends CertifiedHeader {
  receipt: Receipt;
  /** Against the header's `receipts_root`. */
  proof: ListProof;
}

export interface AccountProof {
  certified: CertifiedHeader | null;
  /** All of the owner's seals: each proof goes on after the last key of the one before. */
  seals: StateProof[];
  /** The record of each asset that they hold. */
  assets: AssetProof[];
}

export interface AssetProof {
  symbol: string;
  proof: StateProof;
}

export interface RecordStep {
  /** The entry's time in ISO 8601. */
  at: string;
  /** An error has its code alone, because its message is not hashed. */
  entry: Entry;
  /** The signed agreement or call. An obligation has none. */
  request?: Envelope;
}

/** It changed nothing, so it is no step, and the instance's hashes do not cover it. Its own block proves it. */
export interface FailedCall extends RecordStep {
  request: Envelope;
  proof: CertifiedHeader & {
    /** Of the receipt, against the header's `receipts_root`. */
    place: ListProof;
  };
}

/**
 * An instance's whole life, with all that it takes to check it from the chain's id alone. Format 1 lacks the optional
 * members.
 */
export interface ProvenRecord {
  format: 'stipula-record';
  format_version: number;
  chain_id: Hash;
  instance_id: Hash;
  summary: {
    /** The time of the block whose state is proved, in ISO 8601. Later steps are not in the record. */
    as_of: string;
    height: number;
    contract_id: Hash;
    state: string;
    parties: Record<string, Address>;
    fields: Record<string, string>;
    assets: Record<string, Holding>;
    deadlines: { obligation: string; at: string }[];
    /** By symbol, for each asset that the instance deals in. */
    issuers?: Record<string, Omit<AssetView, 'symbol'>>;
    /** `cut_short` lists the parties who have more than the node would put into one record. */
    failed_calls?: { count: number; cut_short: Address[] };
  };
  contract: ContractCode;
  history: RecordStep[];
  /** The parties', oldest first. Each is proved, but not that they are all. */
  failed_calls?: FailedCall[];
  proof: CertifiedHeader & {
    /** As the state holds it. Its `history_hash` covers the history, and its `contract_id` the contract. */
    instance: InstanceRecord;
    /** The state tree's pages from the header's `state_hash` down to the instance. */
    pages: string[];
    assets?: AssetProof[];
    genesis: Genesis;
    validator_changes: ValidatorChange[];
  };
}
