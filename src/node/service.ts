// A running node, as the API and the process around it see it.
import type { Hash } from '../protocol/encoding/hash.js';
import type { Request } from '../protocol/requests/request.js';
import type { RequestStatus } from '../shapes/entries.js';
import type { NodeStatus } from '../shapes/status.js';
import type { ExecutedBlock, Store } from '../storage/store.js';

export interface NodeService {
  readonly store: Store;
  /**
   * The one way in for a request, which `readRequest` has read. Throws a `StipulaError` for one that fails an entry
   * check or finds the mempool full. Sending one again is safe, and gives its receipt even after it has expired.
   */
  submit(request: Request): RequestStatus;
  /** A hint that the request is about to be submitted. */
  expect(request: Request): void;
  /** Whether the mempool has room for nothing but governance. */
  isFull(): boolean;
  /** A receipt is given only once its block is on the disk. */
  statusOf(requestId: Hash): RequestStatus | undefined;
  status(): NodeStatus;
  /** The chain time that a block made now would carry. */
  timeMs(): number;
  /** No block that is still to come can have an earlier chain time. */
  horizonMs(): number;
  /** Told of each block, in order, once it is on the disk. Returns a function that ends the subscription. */
  onBlock(listener: (block: ExecutedBlock) => void): () => void;
}
