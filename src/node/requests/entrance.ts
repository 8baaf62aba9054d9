// The one way into the mempool, for clients and peers alike, and the ways out of it other than a block.
// Promises: every request in the mempool has passed the entry checks, signatures included. It is called "expired" only
// once no block can take it any more.
// Relies on: those checks reading no contract or seal, so that a node which lags refuses no good call.
import { LRUCache } from 'lru-cache';
import { checkAdmission, includedAt } from '../../ledger/admission.js';
import { currentRules } from '../../ledger/records.js';
import { tooNewFor } from '../../ledger/too-new.js';
import { refusalOf, StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { checkChain, checkSignatures, checkSigners } from '../../protocol/requests/request-checks.js';
import type { Request } from '../../protocol/requests/request.js';
import type { RequestStatus } from '../../shapes/entries.js';
import type { PoisonedRequest } from '../chain.js';
import type { Committer } from '../committer.js';
import type { Context } from '../context.js';
import { nodeError } from '../error-codes.js';
import { NODE_LIMITS } from '../limits.js';
import type { NetworkTime } from '../heartbeats/network-time.js';
import { decodeRequest } from '../peers/wire.js';
import type { Mempool, Origin } from './mempool.js';

export interface Arrival {
  request: Request;
  /** A refusal depends on time, membership or room, and leaves the signatures unchecked. */
  outcome: 'new' | 'known' | StipulaError;
}

interface Parts {
  mempool: Mempool;
  time: NetworkTime;
  committer: Committer;
}

export class Entrance {
  /** Why a request left without a receipt here. A number is the height of a block that this node does not hold. */
  private readonly departed = new LRUCache<Hash, 'expired' | 'unexecutable' | number>({
    maxSize: NODE_LIMITS.outcomesKept,
    sizeCalculation: () => 1,
  });

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
  ) {}

  submit(request: Request): RequestStatus {
    const outcome = this.admit(request, 'client');
    if (!(outcome instanceof StipulaError)) return { request_id: request.id, status: 'pending' };
    if (outcome.code === 'ALREADY_INCLUDED') this.evict(request);
    const status = this.statusOf(request.id);
    if (!status || status.status === 'expired') throw outcome;
    checkSignatures(request, this.context.verify);
    return status;
  }

  /** For one of a batch, before the first is submitted, so that other cores can begin with the signatures. */
  expect(request: Request, origin: Origin): void {
    const { mempool } = this.parts;
    if (!mempool.isFull(origin) && !mempool.withId(request.id)) this.context.verifyAhead?.(request);
  }

  /** Throws for what no honest peer would have sent. */
  receive(lines: readonly string[]): Arrival[] {
    const read = lines.map((line) => {
      const known = this.parts.mempool.withText(line);
      const request = known ?? decodeRequest(line);
      if (!known && lines.length > 1) this.expect(request, 'peer');
      return request;
    });
    return read.map((request) => ({ request, outcome: this.admit(request, 'peer') }));
  }

  /** For one that was pending before a restart. Its expiry is left to `expireUpTo`, since the clock may be wrong. */
  restore(line: string): void {
    const request = decodeRequest(line);
    const outcome = this.admit(request, 'disk');
    // A node that began from a snapshot may lack the block that took it.
    const hasAllBlocks = this.context.store.firstHeight === 1;
    if (hasAllBlocks && outcome instanceof StipulaError && outcome.code === 'EXPIRED') this.evict(request);
  }

  /** The state forgets an included id once it expires. From then on the request's fate is unknown, and not "expired". */
  reviewAfterSnapshot(): void {
    const { mempool } = this.parts;
    const { state, head } = this.context.store;
    for (const request of mempool.requests()) {
      if (includedAt(state, request) !== undefined) this.evict(request);
      else if (request.message.expires <= head.time) mempool.remove(request.id);
    }
  }

  /**
   * For requests that are to be relayed or voted on, whether or not the mempool took them. Undefined if release 1 could
   * not read one, and would drop a node that passed it on. The sender may be ahead of this node, and is not blamed.
   */
  vouchFor(arrivals: Arrival[]): Request[] | undefined {
    const hasCalendar = arrivals.some(({ request }) => request.message.agreement?.calendar);
    const { store } = this.context;
    if (hasCalendar && (store.importing || !currentRules(store.state).hasCalendars)) return undefined;
    return arrivals.map(({ request, outcome }) => {
      if (outcome instanceof StipulaError) checkSignatures(request, this.context.verify);
      return request;
    });
  }

  statusOf(request_id: Hash): RequestStatus | undefined {
    if (this.parts.mempool.withId(request_id)) return { request_id, status: 'pending' };
    const receipt = this.context.store.archive.receipt(request_id);
    if (receipt) {
      return receipt.height <= this.parts.committer.durable.height ? receipt : { request_id, status: 'pending' };
    }
    const departure = this.departed.get(request_id);
    if (typeof departure === 'number') return { request_id, status: 'included', height: departure };
    return departure === 'expired' ? { request_id, status: 'expired' } : undefined;
  }

  isKnown(id: Hash): boolean {
    const { mempool } = this.parts;
    return Boolean(mempool.withId(id) ?? this.departed.get(id) ?? this.context.store.archive.receiptPosition(id));
  }

  /** Whether a block made now could take some request. It looks no further than the first, and evicts what none can. */
  hasWork(): boolean {
    const { store } = this.context;
    const nowMs = this.parts.time.chainTimeMs;
    for (const request of this.parts.mempool.requests()) {
      const { expires } = request.message;
      if (expires <= store.head.time) this.evict(request);
      if (expires <= nowMs) continue;
      const refusal = refusalOf(() => checkAdmission(store.state, store.genesis, nowMs, request));
      if (!refusal) return true;
      if (refusal.code !== 'EXPIRY_TOO_FAR') this.evict(request);
    }
    return false;
  }

  expireUpTo(horizonMs: number): void {
    for (const request of this.parts.mempool.requests()) {
      if (request.message.expires <= horizonMs) this.evict(request, horizonMs);
    }
  }

  ban({ request, cause }: PoisonedRequest): void {
    this.context.log.error({ request_id: request.id, err: cause }, 'Evicted a request whose execution threw');
    this.parts.mempool.remove(request.id);
    this.departed.set(request.id, 'unexecutable');
  }

  private evict(request: Request, horizonMs = this.context.store.head.time): void {
    const height = includedAt(this.context.store.state, request);
    this.parts.mempool.remove(request.id);
    if (height !== undefined) this.departed.set(request.id, height);
    else if (request.message.expires <= horizonMs) this.departed.set(request.id, 'expired');
  }

  /** Cheap checks first, and the signatures last. */
  private admit(request: Request, origin: Origin): Arrival['outcome'] {
    const { store, verify } = this.context;
    const { mempool } = this.parts;
    if (mempool.withEnvelope(request.envelopeHash)) return 'known';
    checkChain(request, store.chainId);
    checkSigners(request);
    // A signer can sign one message in many ways. The envelope that came first is the one that this node keeps.
    const isSecondEnvelope = mempool.withId(request.id) !== undefined;
    const refusal = isSecondEnvelope ? undefined : refusalOf(() => this.checkCircumstances(request, origin));
    if (refusal) return refusal;
    checkSignatures(request, verify);
    if (isSecondEnvelope) return 'known';
    mempool.add(request);
    this.context.tell({ type: 'admitted', request, isFromClient: origin === 'client' });
    return 'new';
  }

  private checkCircumstances(request: Request, origin: Origin): void {
    const { store } = this.context;
    if (store.importing && origin === 'disk') return;
    if (store.importing) throw nodeError('NODE_SYNCING');
    const { chainTimeMs } = this.parts.time;
    const lastChanceMs = Math.max(store.head.time, request.message.expires - 1);
    checkAdmission(store.state, store.genesis, origin === 'disk' ? lastChanceMs : chainTimeMs, request);
    const { deploy } = request.message;
    // A peer of release 1 takes it from its clients, and any leader may have to give it its failed receipt.
    const tooNew = deploy && origin === 'client' && tooNewFor(currentRules(store.state), deploy.code.bytecode);
    if (tooNew) throw tooNew;
    if (this.departed.peek(request.id) === 'unexecutable') throw nodeError('UNEXECUTABLE_REQUEST');
    this.parts.mempool.checkRoom(request, origin);
  }
}
