import type { PeerId } from '../../network/network.js';
import type { Request } from '../../protocol/requests/request.js';

/** All that one part of a node can tell the others. It goes to the `Conductor`, and to nobody else. */
export type News =
  | { type: 'started' }
  /** Time has passed: a heartbeat's interval, or a wait that the phase had set. */
  | { type: 'tick' | 'waited' }
  | { type: 'peer up' | 'peer down'; peer: PeerId }
  /** A validator's heartbeat has come. `hasChanged` if it tells that the validator has gone away or come back. */
  | { type: 'validator heard'; hasChanged: boolean }
  /** A neighbour has answered what this node asked after its start. */
  | { type: 'recalled' }
  | { type: 'admitted'; request: Request; isFromClient: boolean }
  /** The store's head has moved by one block, whose write is under way. */
  | { type: 'committed'; requests: readonly Request[]; work: readonly number[] }
  /** A block or a whole snapshot is on the disk. */
  | { type: 'stored' }
  | { type: 'import begun' | 'imported' }
  | { type: 'forked' };
