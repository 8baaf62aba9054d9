import { LRUCache } from 'lru-cache';
import type { PeerId, Verdict } from '../../network/network.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Request } from '../../protocol/requests/request.js';
import { ask } from '../peers/ask.js';
import type { Context } from '../context.js';
import { Alarm } from '../lifetime.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import { hashesOf } from '../peers/dense-answers.js';
import { isDense, countValues } from '../peers/dense-json.js';
import { encode, MOST_VALUES } from '../peers/wire.js';
import type { Entrance } from './entrance.js';
import type { Mempool } from './mempool.js';

/**
 * Whether requests that no block names yet are worth reading. An honest batch ends with the one that fills it. The
 * peer is not blamed for another, since release 1 would relay it.
 */
function isAffordable(lines: string[]): boolean {
  const beforeLast = lines.slice(0, -1).reduce((length, line) => length + line.length, 0);
  return beforeLast < NODE_LIMITS.batchBytes && !isDense(lines, MOST_VALUES.requests);
}

/** Spreads requests: once by gossip, in batches, and then by offers to the neighbours for as long as they are pending. */
export class RequestGossip {
  private batch: string[] = [];
  private batchBytes = 0;
  private sentMs = -Infinity;
  private readonly sending: Alarm;
  private readonly offering: Alarm;
  private readonly fetchingFrom = new Set<PeerId>();
  private readonly tooDense = new LRUCache<Hash, true>({ max: NODE_LIMITS.offeredRequests });

  constructor(
    private readonly context: Context,
    private readonly mempool: Mempool,
    private readonly entrance: Entrance,
  ) {
    this.sending = new Alarm(context.life, () => this.flush());
    this.offering = new Alarm(context.life, () => {
      this.offer(context.network.peers(), NODE_TIMES_MS.offer);
      if (mempool.size > 0) this.keepOffering();
    });
  }

  /** At once when the node is quiet, and otherwise with those that follow. */
  publish({ text, bytes }: Request): void {
    this.batch.push(text);
    this.batchBytes += bytes;
    if (this.batch.length >= NODE_LIMITS.batchRequests || this.batchBytes >= NODE_LIMITS.batchBytes)
      return this.flush();
    const quiet = this.context.clock.monotonicMs() - this.sentMs >= NODE_TIMES_MS.batch / 2;
    this.sending.set(quiet ? 0 : NODE_TIMES_MS.batch);
  }

  flush(): void {
    if (this.batch.length === 0) return;
    const { network, clock } = this.context;
    if (network.peers().length > 0) network.gossip('requests', encode({ type: 'requests', lines: this.batch }));
    this.sending.clear();
    this.sentMs = clock.monotonicMs();
    this.batch = [];
    this.batchBytes = 0;
  }

  /** A batch is relayed whole, so all of it must be sound, or the next node would blame this one. */
  receive(lines: string[]): Verdict {
    if (!isAffordable(lines)) return 'ignore';
    const arrivals = this.entrance.receive(lines);
    if (!arrivals.some(({ outcome }) => outcome === 'new')) return 'ignore';
    return this.entrance.vouchFor(arrivals) ? 'accept' : 'ignore';
  }

  keepOffering(): void {
    this.offering.set(NODE_TIMES_MS.offer);
  }

  offer(peers: PeerId[], minimumAgeMs = 0): void {
    const { clock, network } = this.context;
    const latestMs = clock.monotonicMs() - minimumAgeMs;
    const ids: Hash[] = [];
    if (peers.length === 0) return;
    for (const { request, sinceMs } of this.mempool.turns.inOrder()) {
      if (sinceMs <= latestMs && ids.push(request.id) >= NODE_LIMITS.offeredRequests) break;
    }
    if (ids.length === 0) return;
    const payload = encode({ type: 'offer', ids });
    for (const peer of peers) network.send(peer, payload);
  }

  takeOffer(ids: Hash[], peer: PeerId): void {
    if (this.fetchingFrom.has(peer) || this.mempool.isFull('peer') || this.context.store.importing) return;
    const hashes = ids.filter((id) => !this.entrance.isKnown(id) && !this.tooDense.has(id));
    if (hashes.length === 0) return;
    this.fetchingFrom.add(peer);
    ask(this.context, {
      peer,
      question: { type: 'bodies', hashes },
      timeoutMs: NODE_TIMES_MS.answer,
      take: ({ lines = [] }) => this.takeOffered(lines.slice(0, hashes.length)),
      done: () => this.fetchingFrom.delete(peer),
    });
  }

  /** As much as a batch may cost. The rest is fetched at the next offer, but for what is too dense by itself. */
  private takeOffered(lines: string[]): void {
    const left: Record<'bytes' | 'values', number> = { bytes: NODE_LIMITS.answerBytes, values: MOST_VALUES.requests };
    for (const line of lines) {
      if (left.bytes <= 0) return;
      left.bytes -= line.length;
      const values = countValues([line], MOST_VALUES.requests);
      if (values > MOST_VALUES.requests) this.tooDense.set(hashesOf(line).id, true);
      if (values > left.values) continue;
      left.values -= values;
      this.entrance.receive([line]);
    }
  }
}
