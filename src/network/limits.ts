/** All that a peer can grow, and how long one is waited for. The sizes of frames are in network.ts. */
export const PEER_LIMITS = {
  /** Past this many neighbours, only the addresses that the operator or the genesis gave are dialled. */
  soughtNeighbours: 32,
  /** Past this many, a peer that calls is turned away. */
  neighbours: 160,
  connections: 256,
  /** Callers in their handshake, and callers that have yet to be chosen as neighbours. One more pushes an old one out. */
  pendingConnections: 64,
  strangers: 64,
  /** Dials under way to addresses that peers gave. */
  learntDials: 64,
  connectionsPerHostPerSecond: 64,
  streamsPerConnection: 8,
  /** Of a connection's handshake, and of the choice of a stream's protocol. An honest one takes about 300. */
  negotiationBytes: 1024,
  /** yamux pings and new streams: so many at once, and then one in `callMs`. */
  callsAtOnce: 32,
  callMs: 1_000,
  muxerFrameBytes: 64 * 1024,
  /** The most that a peer may send ahead of what has been read, on one stream. */
  windowBytes: 2 * 1024 * 1024,
  /** Unread on those of a connection's streams that have no reader. */
  unclaimedBytes: 96 * 1024,
  /** Any frame on a link that is not up, and a list of addresses or neighbours. */
  controlBytes: 160 * 1024,
  /** Of large frames that are still arriving, from all peers together. */
  unfinishedBytes: 18 * 1024 * 1024,
  /** Read in large pieces, at all layers together, before what they leave behind is collected. */
  unsweptBytes: 4 * 1024 * 1024,
  seenMessages: 16_384,
  /** Peers are read for so long before timers and clients get their turn. */
  sliceMs: 20,
  longestSliceMs: 100,
  /** Waiting to be sent to one peer: so much directly, and so much again by gossip. */
  queuedBytes: 32 * 1024 * 1024,
  queuedFrames: 16_384,
  openQuestions: 32,
  /** Of those that wait behind the one being answered. */
  openQuestionBytes: 2 * 1024 * 1024,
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
export const TICKS = {
  lengthMs: 1_000,
  beforePing: 3,
  beforeDead: 8,
  beforeStalled: 15,
  beforeUp: 15,
  betweenExchanges: 60,
} as const;
