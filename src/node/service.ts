// A running node, as the API and the process around it see it.
import type { PublicKey } from '../protocol/keys/address.js';
import type { Vote } from '../protocol/blocks/block.js';
import type { Receipt } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Request } from '../protocol/requests/request.js';
import type { Signature } from '../protocol/keys/signatures.js';
import type { ExecutedBlock, Store } from '../storage/store.js';
import type { Fork } from './fork.js';

export type RequestStatus =
  | Receipt
  | { request_id: Hash; status: 'pending' | 'expired' }
  /** In a block from before the snapshot with which this node began, so its receipt is not here. */
  | { request_id: Hash; status: 'included'; height: number };

/** From another node's latest signed heartbeat. */
export interface PeerStatus {
  public_key: PublicKey;
  /** Its name as a validator; null for a follower. */
  name: string | null;
  height: number;
  state_hash: Hash;
  /** Whether that is this node's hash at that height; null if this node does not have that height. */
  agrees: boolean | null;
  seen_ms_ago: number;
}

/** Two votes that one validator may not both cast. */
export interface DoubleVote {
  validator: PublicKey;
  votes: [Vote & { signature: Signature }, Vote & { signature: Signature }];
}

export interface NodeStatus {
  chain_id: Hash;
  name: string;
  development: boolean;
  protocol_version: number;
  height: number;
  /** The first block that this node holds. */
  first_height: number;
  state_hash: Hash;
  /** The chain time that a block made now would carry. */
  time: number;
  next_deadline: number | null;
  /** How many neighbours are connected. */
  peers: number;
  public_key: PublicKey;
  /** Whether this node votes. */
  validator: boolean;
  /** The public key of the validator that leads the present round, or would lead the next. */
  leader: PublicKey;
  validators: { name: string; public_key: PublicKey; live: boolean }[];
  round: number;
  pending: number;
  /** Stalled: there is work, and no block has come for too long. */
  health: 'ok' | 'syncing' | 'stalled';
  sync: {
    mode: 'blocks' | 'snapshot';
    target_height: number;
    percent: number;
    seconds_left: number | null;
    /** Of a snapshot, fetched since this node started. */
    records?: number;
  } | null;
  /** What an operator should know, in plain words: a wrong clock, a missing quorum. */
  warnings: string[];
  /** The other nodes that were heard from lately, neighbours or not. */
  nodes: PeerStatus[];
  /** Two certified blocks that cannot both be in one history. */
  fork: Fork | null;
  evidence: DoubleVote[];
}

export interface NodeService {
  readonly store: Store;
  /**
   * The one way in for a request, which `readRequest` has read. Throws a `StipulaError` for one that fails an entry
   * check or finds the mempool full. Sending one again is safe, and gives its receipt even after it has expired.
   */
  submit(request: Request): RequestStatus;
  /** A receipt is given only once its block is on the disk. */
  statusOf(requestId: Hash): RequestStatus | undefined;
  status(): NodeStatus;
  /** The chain time that a block made now would carry. */
  timeMs(): number;
  /** Told of each block, in order, once it is on the disk. Returns a function that ends the subscription. */
  onBlock(listener: (block: ExecutedBlock) => void): () => void;
}
