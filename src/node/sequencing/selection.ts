import { sha256, type Hash } from '../../protocol/encoding/hash.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Request } from '../../protocol/requests/request.js';
import type { Context } from '../context.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import type { Mempool } from '../requests/mempool.js';

/** The requests that a leader tries for one block, in their turns, until its time for building is up. */
export class Selection {
  private readonly work = new Map<Hash, number>();

  constructor(
    private readonly clock: Context['clock'],
    private readonly mempool: Mempool,
    private readonly block: { timeMs: number; round: number },
  ) {}

  readonly onIncluded = ({ id }: Request, work: number): void => void this.work.set(id, work);

  /** Each height begins with other signers, so that a few who always wait cannot keep the rest waiting. */
  *firstOfEachSigner(height: number): Iterable<Request> {
    const endMs = this.clock.monotonicMs() + NODE_TIMES_MS.build / 2;
    const firsts = this.mempool.turns.firsts();
    const start = Number.parseInt(sha256(String(height)).slice(0, 8), 16) % firsts.length;
    for (const { request } of [...firsts.slice(start), ...firsts.slice(0, start)]) {
      yield request;
      if (this.clock.monotonicMs() >= endMs) return;
    }
  }

  *[Symbol.iterator](): Iterator<Request> {
    let endMs = this.clock.monotonicMs() + NODE_TIMES_MS.build;
    const latestMs = endMs + 2 * NODE_TIMES_MS.build;
    // A slow deployment may be why the last round failed, so it waits while there is anything else, and so do its signers.
    const waiting = new Set<Address>();
    const waitedOn = new Map<Address, Set<Hash>>();
    let slow: Request | undefined;
    for (const { request } of this.mempool.turns.inOrder(({ id }) => this.work.get(id) ?? 0)) {
      // The expired are passed over here, where it is cheap, so that they cannot use up the time.
      if (request.message.expires <= this.block.timeMs || this.lacksAgreement(request)) continue;
      if (this.block.round > 0 && request.bytes > NODE_LIMITS.slowRequestBytes) {
        slow ??= request;
        for (const signer of request.signers) waiting.add(signer);
      }
      if (request.action !== 'governance' && request.signers.some((signer) => waiting.has(signer))) continue;
      const startMs = this.clock.monotonicMs();
      yield request;
      if (this.work.has(request.id)) {
        if (this.clock.monotonicMs() >= endMs) return;
        continue;
      }
      // A call that must wait is not charged, so it may not use up the time of those behind it, nor take much of its own.
      endMs += this.clock.monotonicMs() - startMs;
      if (endMs > latestMs) return;
      const { call } = request.message;
      if (!call) continue;
      const instances = (waitedOn.get(call.caller) ?? new Set()).add(call.contract_instance_id);
      waitedOn.set(call.caller, instances);
      if (instances.size === NODE_LIMITS.instancesWaitedOn) waiting.add(call.caller);
    }
    if (slow && this.work.size === 0) yield slow;
  }

  /** A call may have its turn before the agreement that it was sent after, which another party's requests hold up. */
  private lacksAgreement({ message: { call } }: Request): boolean {
    const agreement = call && this.mempool.withId(call.contract_instance_id);
    return agreement?.action === 'agreement' && !this.work.has(agreement.id);
  }
}
