import { LIMITS } from '../protocol/limits.js';

const MIB = 1024 * 1024;

/** All that a stranger can make the API hold or do. Limits `perClient` are off where `rateLimit` is false. */
export const API_LIMITS = {
  connections: 8_192,
  /** For a request's headers and body to arrive. */
  receiveMs: 30_000,
  /** For a reader to take what was written to it. */
  stalledReaderMs: 30_000,
  /** The largest deployment, with room for layout and attachments. */
  bodyBytes: LIMITS.deployBytes + MIB,
  /** Of all the bodies that are being received. */
  bufferedBytes: 128 * MIB,
  batchRequests: 500,
  /** A longer array is not read while the mempool is full. */
  unreadArrayBytes: 16 * 1024,
  /** Of the receipts in the answer to a batch. Further ones are only said to be included. */
  batchAnswerLength: 16 * MIB,
  /** Of all the large answers that their readers have not taken yet. */
  unsentLength: 128 * MIB,
  largeAnswerLength: 64 * 1024,

  /** In units. An HTTP request is one, a batch one for each request; large bodies and costly routes add more. */
  rate: { perSecond: 1_000, burst: 5_000, bytesPerUnit: 4_096, costly: 10, perCostlyMs: 4, clientsTracked: 50_000 },
  waitingClients: { total: 4_096, perClient: 512 },
  waitedReceipts: 200_000,
  waitSeconds: 120,
  heightWaitSeconds: 10,
  /** For the expiry of a request to become final, beyond the chain's clock tolerance. */
  expiryWaitSeconds: 4,
  eventStreams: { total: 512, perClient: 32 },
  /** Records, traces of seals, and accounts with very many seals. */
  exports: { total: 16, perClient: 4 },
  /** Routes that run contracts or hash blocks: the share of the node's time that they get, beyond `freeMs` each. */
  costlyTime: { share: 0.5, burstMs: 3_000, freeMs: 5 },
  /** How long a long job works before it lets the node run. */
  sliceMs: 5,

  pageItems: { default: 50, most: 500 },
  /** A page of instances ends with the one that reaches it. */
  pageLength: MIB,
  shortestIdPrefix: 4,
  sealsTraced: 1_000,
  stepsTraced: 20_000,
} as const;
