// The hot path: the requests of one POST, from the entry checks to the answer's text.
import type { EncodedEntry } from '../protocol/blocks/entries.js';
import { StipulaError, invariant } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { readRequest } from '../protocol/requests/request-checks.js';
import type { Request } from '../protocol/requests/request.js';
import type { RequestStatus } from '../shapes/entries.js';
import { apiError } from './error-codes.js';
import type { Exchange, Api } from './exchange.js';
import { doubtOfExpiry, isSoonFinal } from './late-requests.js';
import { API_LIMITS } from './limits.js';
import { Pacer } from './pacer.js';
import { TextAnswer } from './route.js';

type Answer =
  | { kind: 'pending'; id: Hash; expires: number }
  | { kind: 'receipt'; id: Hash; height: number; text: string }
  /** Refused for its expiry, which may not be final yet. */
  | { kind: 'expired'; id: Hash; expires: number; refusal: StipulaError }
  /** A refusal, or a status that is final and is no receipt. */
  | { kind: 'other'; text: string };

type Pending = Extract<Answer, { kind: 'pending' }>;

/** Reading is a good part of a request's cost, so a node leaves a long array unread where none of it could find room. */
export function refuseUnread(body: Buffer, { node }: Api): void {
  const isLongArray =
    body.length > API_LIMITS.unreadArrayBytes && body.toString('latin1', 0, 64).trimStart().startsWith('[');
  if (!isLongArray || !node.isFull() || body.includes('"governance"')) return;
  throw apiError('NODE_BUSY', 'The mempool is full, so this array was not read. Send it again shortly.');
}

export class Submission {
  private readonly isBatch: boolean;
  private answers: Answer[] = [];
  /** Counted in the answers' order, so that it is the last receipts that give way to the limit. */
  private receiptsLength = 0;

  constructor(private readonly exchange: Exchange) {
    this.isBatch = Array.isArray(exchange.body);
  }

  async answer(waitSeconds: number): Promise<TextAnswer> {
    if (this.isBatch) await this.takeAll(this.exchange.body as unknown[]);
    else this.answers.push(this.take(readRequest(this.exchange.body)));
    // Attachments can be large, and the wait long.
    this.exchange.body = undefined;
    await this.settleExpiries();
    if (waitSeconds > 0) await this.awaitReceipts(waitSeconds);
    this.exchange.stampStoredHeight();
    const text = this.answers.map(textOf).join(',');
    return new TextAnswer(this.isBatch ? `[${text}]` : text, this.answers.some(isPending) ? 202 : 200);
  }

  private async takeAll(items: readonly unknown[]): Promise<void> {
    const { node, waiters } = this.exchange.api;
    const heightBefore = waiters.storedHeight;
    const pacer = new Pacer();
    const read: (Request | Answer)[] = [];
    for (const item of items) {
      if (pacer.isDue) await pacer.rest();
      try {
        const request = readRequest(item);
        if (items.length > 1) node.expect(request);
        read.push(request);
      } catch (error) {
        read.push(this.refuse(undefined, error));
      }
    }
    for (const each of read) {
      if (pacer.isDue) await pacer.rest();
      this.answers.push('kind' in each ? each : this.take(each));
    }
    // A block that came during a rest was not listened for.
    if (waiters.storedHeight !== heightBefore) this.review(new Map());
  }

  private async settleExpiries(): Promise<void> {
    const { node, waiters } = this.exchange.api;
    const lastMs = Math.max(...this.answers.flatMap((answer) => (answer.kind === 'expired' ? answer.expires : [])));
    if (lastMs === -Infinity) return;
    if (isSoonFinal(node, lastMs)) {
      const seconds = API_LIMITS.expiryWaitSeconds + node.store.genesis.limits.clock_tolerance_ms / 1000;
      await waiters.until(() => node.horizonMs() >= lastMs, this.exchange.wait(seconds));
    }
    this.answers = this.answers.map((answer) => {
      if (answer.kind !== 'expired') return answer;
      const { id, expires, refusal } = answer;
      const isTaken = (node.statusOf(id)?.status ?? 'expired') !== 'expired';
      return isTaken ? { kind: 'pending', id, expires } : this.refuse(id, doubtOfExpiry(node, expires) ?? refusal);
    });
    this.review(new Map());
  }

  private take(request: Request): Answer {
    const { id, message } = request;
    try {
      return (
        this.finalAnswer(this.exchange.api.node.submit(request)) ?? { kind: 'pending', id, expires: message.expires }
      );
    } catch (error) {
      if (!(error instanceof StipulaError) || error.code !== 'EXPIRED') return this.refuse(id, error);
      return { kind: 'expired', id, expires: message.expires, refusal: error as StipulaError };
    }
  }

  /** Outside an array, the refusal is the whole answer. */
  private refuse(request_id: Hash | undefined, error: unknown): Answer {
    if (!this.isBatch || !(error instanceof StipulaError)) throw error;
    this.exchange.api.metrics.countRefusal(String(error.code));
    return { kind: 'other', text: JSON.stringify({ request_id, error }) };
  }

  private async awaitReceipts(seconds: number): Promise<void> {
    const { node, waiters, quotas } = this.exchange.api;
    const pending = this.answers.filter(isPending);
    if (pending.length === 0) return;
    // Once the last to expire has done so, no receipt is to come.
    const last = pending.reduce((latest, each) => (each.expires > latest.expires ? each : latest));
    const wait = this.exchange.wait(seconds, () => node.statusOf(last.id)?.status === 'expired');
    const ids = pending.map(({ id }) => id);
    quotas.unsentLength += this.receiptsLength;
    const receipts = await waiters.receipts(ids, wait);
    quotas.unsentLength -= this.receiptsLength;
    this.review(receipts);
  }

  /** Brings the answers up to date. The node is asked about the pending requests whose receipts are not given. */
  private review(receipts: ReadonlyMap<Hash, EncodedEntry>): void {
    this.receiptsLength = 0;
    this.answers = this.answers.map((answer) => {
      if (answer.kind === 'other' || answer.kind === 'expired') return answer;
      const { id } = answer;
      if (answer.kind === 'receipt') return this.receipt(id, answer.height, answer.text);
      const stored = receipts.get(id);
      if (stored) return this.receipt(id, stored.entry.height, stored.text);
      return this.finalAnswer(this.exchange.api.node.statusOf(id)) ?? answer;
    });
  }

  private finalAnswer(status: RequestStatus | undefined): Answer | undefined {
    if (!status || status.status === 'pending') return undefined;
    if (!('effects' in status)) return { kind: 'other', text: JSON.stringify(status) };
    return this.receipt(status.request_id, status.height, status);
  }

  /** A small batch can ask for one huge receipt 500 times, and then not read the answer. */
  private receipt(id: Hash, height: number, receipt: string | RequestStatus): Answer {
    const { batchAnswerLength, largeAnswerLength, unsentLength } = API_LIMITS;
    const most = this.exchange.api.quotas.unsentLength < unsentLength ? batchAnswerLength : largeAnswerLength;
    if (this.receiptsLength >= most) {
      const status: RequestStatus = { request_id: id, status: 'included', height };
      return { kind: 'other', text: JSON.stringify(status) };
    }
    const text = typeof receipt === 'string' ? receipt : JSON.stringify(receipt);
    this.receiptsLength += text.length;
    return { kind: 'receipt', id, height, text };
  }
}

function isPending(answer: Answer): answer is Pending {
  return answer.kind === 'pending';
}

function textOf(answer: Answer): string {
  invariant(answer.kind !== 'expired', 'an expiry is settled before it is answered');
  return isPending(answer) ? JSON.stringify({ request_id: answer.id, status: 'pending' }) : answer.text;
}
