/** All that a peer can grow, and how long one is waited for. The sizes of frames are in network.ts. */
export const PEER_LIMITS = {
  /** Past this many neighbours, only the addresses that the operator or the genesis gave are dialled. */
  soughtNeighbours: 32,
  /** Past this many, a peer that calls is turned away. */
  neighbours: 160,
  connections: 256,
  pendingConnections: 64,
  connectionsPerHostPerSecond: 64,
  streamsPerConnection: 16,
  /** Waiting to be sent to one peer: so much directly, and so much again by gossip. */
  queuedBytes: 32 * 1024 * 1024,
  queuedFrames: 16_384,
  openQuestions: 32,
  knownAddresses: 256,
  addressesPerPeer: 8,
  addressLength: 512,
  /** Gossip that a peer may bring and have rejected before it is dropped. */
  rejections: 3,
  bannedPeers: 1024,
  banMs: 30_000,
  /** Short, because TCP waits ever longer between its tries, and would be slow to find a way that has healed. */
  connectMs: 5_000,
  /** Long, because a busy machine only gets busier if its handshakes are begun again. */
  handshakeMs: 20_000,
  /** For a connection whose peer never says that it is on this chain. */
  strangerMs: 30_000,
} as const;

/**
 * Silence is counted in ticks and not read off a clock. A node that was itself busy or paused has missed its ticks, and
 * so does not blame its peers.
 */
export const TICKS = { lengthMs: 1_000, beforePing: 3, beforeDead: 8, beforeUp: 15, betweenExchanges: 60 } as const;
