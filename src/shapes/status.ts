import * as z from 'zod';
import { certifiedHeaderSchema } from '../protocol/blocks/block-schema.js';
import { countSchema as count, hashSchema as hash, publicKeySchema as key } from '../protocol/encoding/schemas.js';
import { errorBody, text, time } from './entries.js';

const vote = z.object({
  type: z.enum(['prevote', 'precommit']),
  height: count,
  round: count,
  block_hash: hash.nullable(),
  signature: text,
});

const peerStatus = z.object({
  public_key: key,
  name: text.nullable().describe('Its name as a validator; null for a follower.'),
  height: count,
  state_hash: hash,
  agrees: z.boolean().nullable().describe("Whether that is this node's hash there; null if it lacks that height."),
  seen_ms_ago: z.number(),
});

export const status = z.object({
  chain_id: hash,
  name: text,
  development: z.boolean(),
  protocol_version: count,
  height: count,
  first_height: count.describe('The first block that this node holds.'),
  state_hash: hash,
  time: time.describe('The chain time that a block made now would carry.'),
  next_deadline: time.nullable(),
  peers: count.describe('How many neighbours are connected.'),
  p2p: z.array(text).describe("This node's multiaddrs."),
  public_key: key,
  validator: z.boolean().describe('Whether this node votes.'),
  leader: key.describe('It leads the present round, or would lead the next.'),
  validators: z.array(z.object({ name: text, public_key: key, live: z.boolean() })),
  round: count,
  pending: count,
  health: z.enum(['ok', 'syncing', 'stalled']).describe('Stalled: there is work, and no block has come for too long.'),
  sync: z
    .object({
      mode: z.enum(['blocks', 'snapshot']),
      target_height: count,
      percent: z.number(),
      seconds_left: z.number().nullable(),
      records: count.optional().describe('Of a snapshot, fetched since this node started.'),
    })
    .nullable(),
  warnings: z.array(text),
  nodes: z.array(peerStatus).describe('From the latest heartbeats of other nodes, neighbours or not.'),
  fork: z
    .object({ ours: certifiedHeaderSchema, theirs: certifiedHeaderSchema })
    .nullable()
    .describe('Two certified blocks that cannot both be in one history.'),
  evidence: z.array(z.object({ validator: key, votes: z.tuple([vote, vote]) })).describe('Of double votes.'),
});

export const health = status
  .pick({ height: true, peers: true, sync: true, warnings: true })
  .extend({ status: status.shape.health, error: errorBody.optional() });

export type Status = z.infer<typeof status>;
/** The API adds the addresses, which the node itself does not know. */
export type NodeStatus = Omit<Status, 'p2p'>;
export type PeerStatus = z.infer<typeof peerStatus>;
export type DoubleVote = Status['evidence'][number];
