import type { Hash } from '../../protocol/encoding/hash.js';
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

  *[Symbol.iterator](): Iterator<Request> {
    const endMs = this.clock.monotonicMs() + NODE_TIMES_MS.build;
    // A slow deployment may be why the last round failed, so it waits while there is anything else, and so do its signers.
    const waiting = new Set<Address>();
    let slow: Request | undefined;
    for (const { request } of this.mempool.turns.inOrder(({ id }) => this.work.get(id) ?? 0)) {
      // The expired are passed over here, where it is cheap, so that they cannot use up the time.
      if (request.message.expires <= this.block.timeMs || this.lacksAgreement(request)) continue;
      if (this.block.round > 0 && request.bytes > NODE_LIMITS.slowRequestBytes) {
        slow ??= request;
        for (const signer of request.signers) waiting.add(signer);
      }
      if (request.action !== 'governance' && request.signers.some((signer) => waiting.has(signer))) continue;
      yield request;
      // A request that was passed over does not count, or those that must wait could shut out all behind them.
      if (this.work.size > 0 && this.clock.monotonicMs() >= endMs) return;
    }
    if (slow && this.work.size === 0) yield slow;
  }

  /** A call may have its turn before the agreement that it was sent after, which another party's requests hold up. */
  private lacksAgreement({ message: { call } }: Request): boolean {
    const agreement = call && this.mempool.withId(call.contract_instance_id);
    return agreement?.action === 'agreement' && !this.work.has(agreement.id);
  }
}
