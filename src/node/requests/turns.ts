// The order in which pending requests go into blocks. Signers take turns by the room that they use, so that what one of
// them sends delays another's call by one turn at most. It is no rule of the chain: each leader orders for itself.
import type { ChainLimits } from '../../protocol/blocks/genesis.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Request } from '../../protocol/requests/request.js';
import { NODE_LIMITS } from '../limits.js';

/** Faucet and warp requests have no signer, and count as one. */
export const accountsOf = ({ signers }: Request): Address[] => (signers.length > 0 ? signers : ['the faucet']);

export interface Pending {
  request: Request;
  /** By the monotonic clock. */
  sinceMs: number;
  /** Counts the arrivals. */
  serial: number;
}

/** The pending requests of one set of signers, oldest first. */
interface Queue {
  requests: Map<Hash, Pending>;
  /** When the one before its first left it, by the monotonic clock. */
  movedMs: number;
}

interface Cursor {
  rest: Iterator<Pending>;
  next: Pending;
  turn: number;
}

/** Room is counted in blocks: a request that fills a quarter of one, by count, size or work, uses 0.25. */
type Usage = Map<Address, number>;

export class Turns {
  private readonly queues = new Map<string, Queue>();
  /** What each signer has had beyond its share. Every node counts it from the blocks, so leaders agree well enough. */
  private used: Usage = new Map();
  private lastSerial = -1;
  /** Of the last request that had come when the last block was committed. */
  private chargedSerial = -1;

  constructor(private readonly limits: ChainLimits) {}

  add(pending: Pending): void {
    const key = keyOf(pending.request);
    const queue = this.queues.get(key) ?? { requests: new Map(), movedMs: -Infinity };
    this.queues.set(key, queue);
    queue.requests.set(pending.request.id, pending);
    this.lastSerial = pending.serial;
  }

  /** For one that was added. */
  remove(request: Request, nowMs: number): void {
    const key = keyOf(request);
    const queue = this.queues.get(key);
    if (!queue) return;
    if (queue.requests.size === 1) return void this.queues.delete(key);
    const [first] = queue.requests.keys();
    if (first === request.id) queue.movedMs = nowMs;
    queue.requests.delete(request.id);
  }

  /** The oldest request of each set of signers. */
  firsts(): Pending[] {
    return [...this.queues.values()].flatMap(({ requests: [first] }) => first?.[1] ?? []);
  }

  /** Since when it has had none of its own signers' requests before it. */
  firstSinceMs({ request, sinceMs }: Pending): number {
    return Math.max(sinceMs, this.queues.get(keyOf(request))?.movedMs ?? -Infinity);
  }

  /**
   * For a committed block whose requests have been removed. `work` is in the order of `requests`. What a signer used in
   * earlier blocks counts only while it has a backlog: a request that has been waiting since before the last block.
   */
  charge(requests: readonly Request[], work: readonly number[]): void {
    const firsts = this.firsts();
    const backlog = firsts.filter(({ serial }) => serial <= this.chargedSerial);
    const used: Usage = new Map();
    for (const account of backlog.flatMap(({ request }) => accountsOf(request))) {
      used.set(account, this.used.get(account) ?? 0);
    }
    for (const [index, request] of requests.entries()) this.count(used, request, work[index] ?? 0);
    // The turns that all who wait have had are forgotten.
    const waiting = backlog.length > 0 ? backlog : firsts;
    const lowest = waiting.reduce((least, { request }) => Math.min(least, mostOf(request, used)), Infinity);
    const relief = NODE_LIMITS.turn * Math.floor(lowest / NODE_LIMITS.turn);
    this.used = new Map([...used].flatMap(([account, room]) => (room > relief ? [[account, room - relief]] : [])));
    this.chargedSerial = this.lastSerial;
  }

  /**
   * Governance first, then turn by turn, and within a turn oldest first. `workOf` is asked once the caller has dealt with
   * a request. One that it passed over counts too, since that takes time as well.
   */
  *inOrder(workOf: (request: Request) => number = () => 0): Generator<Pending, void> {
    const used: Usage = new Map(this.used);
    const turnOf = ({ request }: Pending): number =>
      request.action === 'governance' ? -1 : Math.floor(mostOf(request, used) / NODE_LIMITS.turn);
    const advance = (rest: Iterator<Pending>): Cursor[] => {
      const step = rest.next();
      return step.done ? [] : [{ rest, next: step.value, turn: turnOf(step.value) }];
    };
    const cursors = [...this.queues.values()].flatMap(({ requests }) => advance(requests.values())).sort(lastFirst);
    for (let cursor; (cursor = cursors.pop());) {
      // A signer may stand in several queues, and have used its turn in another.
      const turn = turnOf(cursor.next);
      if (turn > cursor.turn) {
        insert(cursors, { ...cursor, turn });
        continue;
      }
      yield cursor.next;
      this.count(used, cursor.next.request, workOf(cursor.next.request));
      for (const following of advance(cursor.rest)) insert(cursors, following);
    }
  }

  private count(used: Usage, request: Request, work: number): void {
    const { block_requests, block_bytes, block_work } = this.limits;
    const room = Math.max(1 / block_requests, request.bytes / block_bytes, work / block_work);
    for (const account of accountsOf(request)) used.set(account, (used.get(account) ?? 0) + room);
  }
}

function keyOf(request: Request): string {
  const accounts = accountsOf(request);
  if (request.action === 'governance') return request.action;
  return accounts.length === 1 ? String(accounts[0]) : accounts.toSorted().join();
}

function mostOf(request: Request, used: Usage): number {
  return accountsOf(request).reduce((most, account) => Math.max(most, used.get(account) ?? 0), 0);
}

const lastFirst = (a: Cursor, b: Cursor): number => b.turn - a.turn || b.next.serial - a.next.serial;

function insert(cursors: Cursor[], cursor: Cursor): void {
  let [low, high] = [0, cursors.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lastFirst(cursors[middle] ?? cursor, cursor) < 0) low = middle + 1;
    else high = middle;
  }
  cursors.splice(low, 0, cursor);
}
