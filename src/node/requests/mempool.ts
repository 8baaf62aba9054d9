import type { ChainLimits } from '../../protocol/blocks/genesis.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Request } from '../../protocol/requests/request.js';
import { nodeError } from '../error-codes.js';
import { NODE_LIMITS } from '../limits.js';
import type { Clock } from '../ports.js';
import { accountsOf, Turns, type Pending } from './turns.js';

export type Origin = 'client' | 'peer' | 'disk';

interface Load {
  count: number;
  bytes: number;
}

const NO_LOAD: Load = { count: 0, bytes: 0 };

/** The requests that have passed every entry check and wait for a block, oldest first, with one envelope for each id. */
export class Mempool {
  /** Rises with every change. */
  version = 0;
  readonly turns: Turns;
  private readonly byId = new Map<Hash, Pending>();
  private readonly byEnvelope = new Map<Hash, Request>();
  /** A repeat is known by its text, without being parsed or hashed. Two that share a tail only cost that shortcut. */
  private readonly byTail = new Map<string, Request>();
  private readonly perSigner = new Map<Address, Load>();
  private bytes = 0;

  constructor(
    limits: ChainLimits,
    private readonly clock: Pick<Clock, 'monotonicMs'>,
  ) {
    this.turns = new Turns(limits);
  }

  get size(): number {
    return this.byId.size;
  }

  *requests(): Iterable<Request> {
    for (const { request } of this.byId.values()) yield request;
  }

  withId(id: Hash): Request | undefined {
    return this.byId.get(id)?.request;
  }

  withEnvelope(envelopeHash: Hash): Request | undefined {
    return this.byEnvelope.get(envelopeHash);
  }

  withText(text: string): Request | undefined {
    const request = this.byTail.get(tailOf(text));
    return request?.text === text ? request : undefined;
  }

  /** `share` of the room is looked at. */
  isFull(origin: Origin, moreBytes = 0, share = 1): boolean {
    const scale = share * scaleFor(origin);
    return (
      this.size >= scale * NODE_LIMITS.pendingRequests || this.bytes + moreBytes > scale * NODE_LIMITS.pendingBytes
    );
  }

  /** One signer gets half of the room at most, and the last of it is kept for signers that have little pending. */
  checkRoom(request: Request, origin: Origin): void {
    // It takes a quorum to sign one, and a flood must not keep the validators from shutting its sender out.
    if (request.action === 'governance') return;
    const { oneSigner } = NODE_LIMITS;
    if (this.size < oneSigner.count && this.bytes + request.bytes <= oneSigner.bytes) return;
    const loads = accountsOf(request).map((account) => ({ account, ...(this.perSigner.get(account) ?? NO_LOAD) }));
    const exceeds = (load: Load, most: Load, scale = 1): boolean =>
      load.count >= scale * most.count || load.bytes + request.bytes > scale * most.bytes;
    const isLight = !loads.some((load) => exceeds(load, NODE_LIMITS.lightSigner));
    if (this.isFull(origin, request.bytes, isLight ? 1 : 1 - NODE_LIMITS.keptForLightSigners)) {
      const held = `${this.size} pending requests of ${this.bytes} bytes`;
      throw nodeError('MEMPOOL_FULL', `This node is full, with ${held}. Send the request again shortly.`);
    }
    const heavy = loads.find((load) => exceeds(load, oneSigner, scaleFor(origin)));
    if (!heavy) return;
    const held = `${heavy.count} pending requests of ${heavy.account}`;
    throw nodeError('TOO_MANY_PENDING', `This node holds ${held}, and takes no more until some commit.`);
  }

  /** For a request whose id is not here. */
  add(request: Request): void {
    const held = { request, sinceMs: this.clock.monotonicMs(), serial: this.version };
    this.byId.set(request.id, held);
    this.turns.add(held);
    this.byEnvelope.set(request.envelopeHash, request);
    this.byTail.set(tailOf(request.text), request);
    this.account(request, 1);
  }

  remove(id: Hash): void {
    const pending = this.byId.get(id);
    if (!pending) return;
    this.byId.delete(id);
    this.turns.remove(pending.request, this.clock.monotonicMs());
    this.byEnvelope.delete(pending.request.envelopeHash);
    this.byTail.delete(tailOf(pending.request.text));
    this.account(pending.request, -1);
  }

  private account(request: Request, change: 1 | -1): void {
    this.version++;
    this.bytes += change * request.bytes;
    for (const account of accountsOf(request)) {
      const { count, bytes } = this.perSigner.get(account) ?? NO_LOAD;
      if (count + change > 0)
        this.perSigner.set(account, { count: count + change, bytes: bytes + change * request.bytes });
      else this.perSigner.delete(account);
    }
  }
}

/** Of a signed request, that is the end of a signature. V8 copies so short a slice, and hashes it quickly. */
const tailOf = (text: string): string => text.slice(-16, -4);

function scaleFor(origin: Origin): number {
  return origin === 'client' ? 1 : NODE_LIMITS.peerAllowance;
}
