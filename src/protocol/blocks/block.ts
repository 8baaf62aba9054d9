import type { PublicKey } from '../keys/address.js';
import { domainHash, type Hash } from '../encoding/hash.js';
import { canonicalJson } from '../encoding/json.js';
import type { Request } from '../requests/request.js';
import type { Validator } from '../encoding/schemas.js';
import type { KeySignature } from '../keys/signatures.js';

export interface Header {
  chain_id: Hash;
  protocol_version: number;
  height: number;
  /** The hash of the header before; for height 1, the chain id. */
  parent: Hash;
  time: number;
  proposer: PublicKey;
  /** Merkle root of the envelopes' hashes. */
  requests_root: Hash;
  /** Merkle root of the entries' hashes: receipts and fired obligations, in the order in which they happened. */
  receipts_root: Hash;
  /** Of the validators that sign this block. */
  validators_hash: Hash;
  next_validators_hash: Hash;
  /** Of the state after this block. */
  state_hash: Hash;
  /** Instances whose deadlines go first, since the leader holds calls that wait behind them. Absent where there is none. */
  awaited?: Hash[];
}

export interface Block {
  header: Header;
  requests: Request[];
}

export type VoteType = 'prevote' | 'precommit';

export interface Vote {
  type: VoteType;
  height: number;
  round: number;
  /** Null votes for no block. */
  block_hash: Hash | null;
}

/** A quorum's votes of one type for one block in one round. Precommits make the block final. */
export interface Certificate {
  height: number;
  round: number;
  block_hash: Hash;
  signatures: KeySignature[];
}

export interface CertifiedHeader {
  header: Header;
  certificate: Certificate;
}

/** A block in which the old validators signed over to new ones. */
export interface ValidatorChange extends CertifiedHeader {
  validators: Validator[];
}

export function blockHash(header: Header): Hash {
  return domainHash('block', canonicalJson(header));
}

export function validatorsHash(validators: readonly Validator[]): Hash {
  return domainHash('validators', canonicalJson(validators));
}

/** What a validator signs. */
export function voteHash(chainId: Hash, { type, height, round, block_hash }: Vote): Hash {
  return domainHash('vote', `${chainId}\n${type}\n${height}\n${round}\n${block_hash ?? 'nil'}`);
}

export function quorumOf(validatorCount: number): number {
  return Math.floor((2 * validatorCount) / 3) + 1;
}
