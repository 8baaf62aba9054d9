// Who may have how much of the node.
import { LRUCache } from 'lru-cache';
import { apiError } from './error-codes.js';
import { API_LIMITS } from './limits.js';

/** Undefined where clients have no limits of their own. */
export type ClientKey = string | undefined;

/** One subscriber has a whole IPv6 /64, so that counts as one client. */
export function clientKey(address: string): string {
  if (address.includes('.')) return address.slice(address.lastIndexOf(':') + 1);
  const [left = [], right = []] = address.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const zeros = Array<string>(Math.max(0, 8 - left.length - right.length)).fill('0');
  return [...left, ...zeros, ...right].slice(0, 4).join(':');
}

class Bucket {
  private level: number;
  private filledAt = performance.now();

  constructor(
    private readonly size: number,
    private readonly perMs: number,
  ) {
    this.level = size;
  }

  available(): number {
    const now = performance.now();
    this.level = Math.min(this.size, this.level + (now - this.filledAt) * this.perMs);
    this.filledAt = now;
    return this.level;
  }

  take(amount: number): void {
    this.level = this.available() - amount;
  }
}

/** A bound on things that are held for a while, in all and by one client. */
export class Slots {
  used = 0;
  private readonly byClient = new Map<string, number>();

  constructor(
    private readonly limit: { total: number; perClient: number },
    private readonly what: string,
  ) {}

  async during<Result>(client: ClientKey, job: () => Promise<Result>): Promise<Result> {
    const { total, perClient } = this.limit;
    if (client !== undefined && (this.byClient.get(client) ?? 0) >= perClient) {
      throw apiError('RATE_LIMITED', `One client may have ${perClient} ${this.what} at a time.`);
    }
    if (this.used >= total) throw apiError('NODE_BUSY', `This node has ${total} ${this.what}, and takes no more.`);
    this.count(client, 1);
    try {
      return await job();
    } finally {
      this.count(client, -1);
    }
  }

  private count(client: ClientKey, change: number): void {
    this.used += change;
    if (client === undefined) return;
    const held = (this.byClient.get(client) ?? 0) + change;
    if (held === 0) this.byClient.delete(client);
    else this.byClient.set(client, held);
  }
}

export class Quotas {
  readonly waiting = new Slots(API_LIMITS.waitingClients, 'waiting requests');
  readonly streams = new Slots(API_LIMITS.eventStreams, 'event streams');
  readonly exports = new Slots(API_LIMITS.exports, 'exports under way');
  unsentLength = 0;
  private readonly rates = new LRUCache<string, Bucket>({ max: API_LIMITS.rate.clientsTracked });
  private readonly time = new Bucket(API_LIMITS.costlyTime.burstMs, API_LIMITS.costlyTime.share);

  charge(client: ClientKey, cost: number): void {
    const bucket = this.bucketOf(client);
    if (bucket && bucket.available() < cost) {
      throw apiError(
        'RATE_LIMITED',
        `One client may send ${API_LIMITS.rate.perSecond} requests a second, and fewer costly ones.`,
      );
    }
    bucket?.take(cost);
  }

  /** For work whose cost is known only afterwards. It keeps dry runs from starving consensus, or other clients. */
  timed<Result>(client: ClientKey, job: () => Result): Result {
    if (this.time.available() <= 0)
      throw apiError('NODE_BUSY', 'This node has too many dry runs and views to work out.');
    const started = performance.now();
    try {
      return job();
    } finally {
      const { freeMs, burstMs } = API_LIMITS.costlyTime;
      // Capped, or a process that was suspended in the middle of a job would pay for it long afterwards.
      const ms = Math.min(burstMs, Math.max(0, performance.now() - started - freeMs));
      this.time.take(ms);
      this.bucketOf(client)?.take(ms * API_LIMITS.rate.perCostlyMs);
    }
  }

  private bucketOf(client: ClientKey): Bucket | undefined {
    if (client === undefined) return undefined;
    let bucket = this.rates.get(client);
    if (!bucket) this.rates.set(client, (bucket = new Bucket(API_LIMITS.rate.burst, API_LIMITS.rate.perSecond / 1000)));
    return bucket;
  }
}
