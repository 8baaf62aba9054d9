import type { Address } from '../../protocol/keys/address.js';
import { sha256, type Hash } from '../../protocol/encoding/hash.js';
import type { Request } from '../../protocol/requests/request.js';
import { nodeError } from '../error-codes.js';
import { NODE_LIMITS } from '../limits.js';

export type Origin = 'client' | 'peer' | 'disk';

export interface Pending {
  request: Request;
  /** By the monotonic clock. */
  sinceMs: number;
  /** Of the envelope's text, by which a repeat is known without being parsed. */
  digest: Hash;
}

/** Faucet and warp requests have no signer, and share one allowance. */
const accountsOf = ({ signers }: Request): Address[] => (signers.length > 0 ? signers : ['the faucet']);

/** The requests that have passed every entry check and wait for a block, oldest first, with one envelope for each id. */
export class Mempool {
  /** Rises with every change. */
  version = 0;
  private readonly byId = new Map<Hash, Pending>();
  private readonly byEnvelope = new Map<Hash, Request>();
  private readonly byDigest = new Map<Hash, Request>();
  private readonly perSigner = new Map<Address, number>();
  private bytes = 0;

  get size(): number {
    return this.byId.size;
  }

  get pending(): Iterable<Pending> {
    return this.byId.values();
  }

  *requests(): Iterable<Request> {
    for (const { request } of this.pending) yield request;
  }

  withId(id: Hash): Request | undefined {
    return this.byId.get(id)?.request;
  }

  withEnvelope(envelopeHash: Hash): Request | undefined {
    return this.byEnvelope.get(envelopeHash);
  }

  withDigest(digest: Hash): Request | undefined {
    return this.byDigest.get(digest);
  }

  isFull(origin: Origin, moreBytes = 0): boolean {
    const scale = scaleFor(origin);
    return (
      this.size >= scale * NODE_LIMITS.pendingRequests || this.bytes + moreBytes > scale * NODE_LIMITS.pendingBytes
    );
  }

  checkRoom(request: Request, origin: Origin): void {
    // It takes a quorum to sign one, and a flood must not keep the validators from shutting its sender out.
    if (request.action === 'governance') return;
    if (this.isFull(origin, request.bytes)) {
      const held = `${this.size} pending requests of ${this.bytes} bytes`;
      throw nodeError('MEMPOOL_FULL', `This node is full, with ${held}. Send the request again shortly.`);
    }
    for (const account of accountsOf(request)) {
      const count = this.perSigner.get(account) ?? 0;
      if (count < scaleFor(origin) * NODE_LIMITS.pendingPerSigner) continue;
      const message = `This node holds ${count} pending requests of ${account}, and takes no more until some commit.`;
      throw nodeError('TOO_MANY_PENDING', message);
    }
  }

  /** For a request whose id is not here. */
  add(request: Request, sinceMs: number, digest = sha256(request.text)): void {
    this.byId.set(request.id, { request, sinceMs, digest });
    this.byEnvelope.set(request.envelopeHash, request);
    this.byDigest.set(digest, request);
    this.account(request, 1);
  }

  remove(id: Hash): void {
    const pending = this.byId.get(id);
    if (!pending) return;
    this.byId.delete(id);
    this.byEnvelope.delete(pending.request.envelopeHash);
    this.byDigest.delete(pending.digest);
    this.account(pending.request, -1);
  }

  private account(request: Request, change: 1 | -1): void {
    this.version++;
    this.bytes += change * request.bytes;
    for (const account of accountsOf(request)) {
      const count = (this.perSigner.get(account) ?? 0) + change;
      if (count > 0) this.perSigner.set(account, count);
      else this.perSigner.delete(account);
    }
  }
}

function scaleFor(origin: Origin): number {
  return origin === 'client' ? 1 : NODE_LIMITS.peerAllowance;
}
