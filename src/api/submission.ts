// The hot path: the requests of one POST, from the entry checks to the answer's text.
import type { RequestStatus } from '../node/service.js';
import { StipulaError } from '../protocol/errors.js';
import type { Hash } from '../protocol/hash.js';
import { readRequest } from '../protocol/request-checks.js';
import type { Exchange } from './exchange.js';
import { API_LIMITS } from './limits.js';
import { Pacer } from './pacer.js';
import { TextAnswer } from './route.js';

interface Pending {
  /** Its place among the answers. */
  index: number;
  id: Hash;
  expires: number;
}

export class Submission {
  private readonly isBatch: boolean;
  /** Written only at the end and in order, so that it is the last receipts that give way to the limit. */
  private readonly texts: (() => string)[] = [];
  private pending: Pending[] = [];
  private receiptsLength = 0;

  constructor(private readonly exchange: Exchange) {
    this.isBatch = Array.isArray(exchange.body);
  }

  async answer(waitSeconds: number): Promise<TextAnswer> {
    if (this.isBatch) await this.takeAll(this.exchange.body as unknown[]);
    else this.take(this.exchange.body);
    // Attachments can be large, and the wait long.
    this.exchange.body = undefined;
    if (waitSeconds > 0 && this.pending.length > 0) await this.awaitReceipts(waitSeconds);
    this.exchange.stampStoredHeight();
    const text = this.texts.map((write) => write()).join(',');
    return new TextAnswer(this.isBatch ? `[${text}]` : text, this.pending.length > 0 ? 202 : 200);
  }

  private async takeAll(items: readonly unknown[]): Promise<void> {
    const { waiters } = this.exchange.api;
    const heightBefore = waiters.storedHeight;
    const pacer = new Pacer();
    for (const item of items) {
      if (pacer.isDue) await pacer.rest();
      this.take(item);
    }
    // A block that came during a rest was not listened for.
    if (waiters.storedHeight !== heightBefore) this.askAgain();
  }

  private take(item: unknown): void {
    const { node, metrics } = this.exchange.api;
    let id: Hash | undefined;
    try {
      const request = readRequest(item);
      id = request.id;
      const status = node.submit(request);
      if (status.status === 'pending')
        this.pending.push({ index: this.texts.length, id, expires: request.message.expires });
      this.texts.push(this.textOf(status));
    } catch (error) {
      if (!this.isBatch || !(error instanceof StipulaError)) throw error;
      metrics.countRefusal(String(error.code));
      this.texts.push(() => JSON.stringify({ request_id: id, error }));
    }
  }

  private async awaitReceipts(seconds: number): Promise<void> {
    const { exchange, pending } = this;
    const { node, waiters } = exchange.api;
    // Once the last to expire has done so, no receipt is to come.
    const last = pending.reduce((latest, each) => (each.expires > latest.expires ? each : latest));
    const wait = exchange.wait(seconds, () => node.statusOf(last.id)?.status === 'expired');
    const receipts = await waiters.receipts(
      pending.map(({ id }) => id),
      wait,
    );
    this.settle((id) => {
      const stored = receipts.get(id);
      return stored && this.withinLimit(id, stored.entry.height, () => stored.text);
    });
    this.askAgain();
  }

  private askAgain(): void {
    this.settle((id) => {
      const status = this.exchange.api.node.statusOf(id);
      return status && status.status !== 'pending' ? this.textOf(status) : undefined;
    });
  }

  private settle(finalText: (id: Hash) => (() => string) | undefined): void {
    this.pending = this.pending.filter(({ index, id }) => {
      const text = finalText(id);
      if (text !== undefined) this.texts[index] = text;
      return text === undefined;
    });
  }

  private textOf(status: RequestStatus): () => string {
    if (!('effects' in status)) {
      const text = JSON.stringify(status);
      return () => text;
    }
    // Read again if it fits, so that 500 huge receipts are not all held until the end.
    const { request_id: id, height } = status;
    return this.withinLimit(id, height, () => JSON.stringify(this.exchange.api.node.statusOf(id)));
  }

  /** A small batch can ask for one huge receipt 500 times. */
  private withinLimit(id: Hash, height: number, write: () => string): () => string {
    return () => {
      if (this.receiptsLength >= API_LIMITS.batchAnswerLength) {
        return JSON.stringify({ request_id: id, status: 'included', height } satisfies RequestStatus);
      }
      const receipt = write();
      this.receiptsLength += receipt.length;
      return receipt;
    };
  }
}
