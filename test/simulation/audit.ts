// Sees all that honest nodes send and commit, and holds them to what the protocol promises.
import { blockHash, quorumOf } from '../../src/protocol/blocks/block.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import type { Request } from '../../src/protocol/requests/request.js';
import type { ExecutedBlock } from '../../src/storage/store.js';
import type { Host } from './host.js';
import type { World } from './world.js';

export class Audit {
  failure: string | undefined;
  /** The one history, from height 1. */
  readonly blocks: ExecutedBlock[] = [];
  /** When each was first committed. */
  readonly committedMs: number[] = [];
  readonly receipts = new Map();
  /** What each host has accepted and must see through, unless it crashes first. */
  readonly owed = new Map<Host, Set<Request>>();
  readonly reportedExpired = new Set<string>();
  readonly reportedIncluded = new Map<string, number>();
  /** For tests in which a whole quorum's clock is wrong. */
  allowsAnyTime = false;
  /** Set while the honest validators can talk, on a chain whose rules let them close a height. */
  forbidsOldBlocks = false;
  /** By height: the latest time before which some node has said that no block after that height will be. */
  readonly horizons = new Map<number, number>();

  private warpMs = 0;
  private readonly signed = new Map<string, string | null>();
  private readonly prevoters = new Map<string, Set<string>>();
  private readonly locks = new Map<string, { round: number; block_hash: string }>();

  constructor(private readonly world: World) {}

  fail(what: string): void {
    this.failure ??= `at ${Math.round(this.world.scheduler.nowMs)} ms, ${what}`;
  }

  sawCrash(host: Host): void {
    this.owed.delete(host);
  }

  sawAccepted(host: Host, request: Request): void {
    if (!host.faulty) this.owed.set(host, (this.owed.get(host) ?? new Set()).add(request));
  }

  sawHorizon({ node, height }: Host): void {
    this.horizons.set(height, Math.max(this.horizons.get(height) ?? 0, node!.horizonMs()));
  }

  sawSent(host: Host, payload: string): void {
    this.world.trace?.(`${host.name} sends ${payload.slice(0, 20)} ${sha256(payload).slice(0, 8)}`);
    host.onSend?.(payload);
    if (!/^\{"type":"(votes|proposal)"/.test(payload)) return;
    const message = JSON.parse(payload.split('\n', 1)[0]);
    const { round, header } = message;
    const signed = message.votes ?? [{ ...message, height: header.height, round, block_hash: blockHash(header) }];
    for (const vote of signed) if (vote.public_key === host.key.publicKey) this.sawSigned(host, vote);
  }

  sawBlock(host: Host, block: ExecutedBlock): void {
    const { height } = block.header;
    const first = this.blocks[height - 1];
    this.world.trace?.(`${host.name} commits ${height} ${blockHash(block.header).slice(0, 6)}`);
    if (host.faulty) return;
    if (first && blockHash(first.header) !== blockHash(block.header)) {
      this.fail(`the history forked: ${host.name} committed another block at height ${height}`);
    }
    if (first) return;
    this.blocks[height - 1] = block;
    this.committedMs[height - 1] = this.world.scheduler.nowMs;
    const { clock_tolerance_ms } = this.world.genesis.limits;
    const latestMs = this.world.timeMs + this.warpMs + clock_tolerance_ms + MAX_HONEST_SKEW_MS;
    if (block.header.time > latestMs && !this.allowsAnyTime)
      this.fail(`block ${height} carries a time that has not come`);
    const isOld = block.header.time < this.world.timeMs + this.warpMs - OLDEST_BLOCK_MS;
    if (isOld && this.forbidsOldBlocks) this.fail(`block ${height} was committed with a time long past`);
    for (const { entry } of block.entries) this.sawEntry(entry);
    for (const { message } of block.requests) this.warpMs += message.warp?.by_ms ?? 0;
  }

  private sawEntry(entry): void {
    if (entry.type === 'obligation') {
      if (entry.time < entry.due) this.fail(`a deadline of ${entry.instance_id} fired early`);
      return;
    }
    const id = entry.request_id;
    if (this.receipts.has(id)) this.fail(`request ${id} was included twice`);
    if (this.reportedExpired.has(id)) this.fail(`request ${id} was included after a node had called it expired`);
    this.receipts.set(id, entry);
  }

  private sawSigned(host: Host, { type, height, round, block_hash, signature }): void {
    const slot = `${host.name} ${type} ${height} ${round}`;
    if (host.faulty || host.forgetful || this.signed.get(slot) === block_hash) return;
    this.world.trace?.(`${slot} ${block_hash?.slice(0, 6)}`);
    if (this.signed.has(slot)) this.fail(`${host.name} voted twice: ${type} at height ${height}, round ${round}`);
    this.signed.set(slot, block_hash);
    const { durable } = host.disk;
    if (!durable.votes?.includes(signature) && durable.height < height) {
      this.fail(`${host.name} sent a ${type} that a crash would make it forget`);
    }

    if (block_hash === null) return;
    if (type === 'precommit') {
      const lock = this.locks.get(`${host.name} ${height}`);
      if (!lock || lock.round < round) this.locks.set(`${host.name} ${height}`, { round, block_hash });
    } else if (type === 'prevote') {
      const key = `${height} ${round} ${block_hash}`;
      this.prevoters.set(key, (this.prevoters.get(key) ?? new Set()).add(host.name));
      this.checkLock(host, height, round, block_hash);
    }
  }

  /** A lock is lifted only by a later quorum of prevotes, which needs honest ones whatever the faulty did. */
  private checkLock(host: Host, height: number, round: number, hash: string): void {
    const lock = this.locks.get(`${host.name} ${height}`);
    if (!lock || lock.round >= round || lock.block_hash === hash) return;
    const faultyKeys = new Set(
      this.world.hosts.filter((it) => it.faulty || it.forgetful).map(({ key }) => key.publicKey),
    );
    const needed = quorumOf(host.node?.status().validators.length ?? 1) - faultyKeys.size;
    for (let since = lock.round; since < round; since++) {
      if ((this.prevoters.get(`${height} ${since} ${hash}`)?.size ?? 0) >= needed) return;
    }
    this.fail(`${host.name} broke its lock at height ${height}, round ${round}`);
  }
}

export const MAX_HONEST_SKEW_MS = 1_500;
const OLDEST_BLOCK_MS = 15_000;
