import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { jsonIn, type BodyReader } from './bodies.js';
import type { NodeService } from '../node/service.js';
import type { StateView } from '../storage/state-view.js';
import type { Store } from '../storage/store.js';
import { apiError } from './error-codes.js';
import { API_LIMITS } from './limits.js';
import type { Metrics } from './metrics.js';
import { Outlet } from './outlet.js';
import { clientKey, type ClientKey, type Quotas } from './quotas.js';
import type { RecentBlocks } from './recent-blocks.js';
import type { SealTracer } from './seal-tracer.js';
import type { Wait, Waiters } from './waiters.js';

export const JSON_TYPE = 'application/json; charset=utf-8';
export const HEIGHT_HEADER = 'stipula-height';

/** What the routes of one server share. */
export interface Api {
  node: NodeService;
  store: Store;
  p2pAddresses: () => string[];
  rateLimit: boolean;
  /** Counts an error, and logs it if it is the node's own. */
  report: (error: unknown, request: FastifyRequest) => void;
  quotas: Quotas;
  waiters: Waiters;
  bodies: BodyReader;
  blocks: RecentBlocks;
  metrics: Metrics;
  seals: SealTracer;
}

/** One HTTP request, as a route sees it. */
export class Exchange {
  readonly client: ClientKey;
  readonly startedAt = performance.now();
  body: unknown;
  private hasRead = false;

  constructor(
    readonly api: Api,
    readonly request: FastifyRequest,
    private readonly reply: FastifyReply,
  ) {
    this.client = api.rateLimit ? clientKey(request.ip ?? '') : undefined;
  }

  async receive(screen?: (body: Buffer, api: Api) => void): Promise<void> {
    const bytes = await this.api.bodies.read(this.request.raw);
    this.api.quotas.charge(this.client, Math.floor(bytes.length / API_LIMITS.rate.bytesPerUnit));
    screen?.(bytes, this.api);
    this.body = jsonIn(bytes);
  }

  /** The present state, whose height the answer will carry. Ask again after every `await`. */
  read(): { state: StateView; height: number } {
    const { store } = this.api;
    if (store.importing) throw apiError('NODE_SYNCING', 'This node is fetching a snapshot, and has no state yet.');
    const { height } = store.head;
    void this.reply.header(HEIGHT_HEADER, height);
    this.hasRead = true;
    return { state: store.state, height };
  }

  /** The head may rest on this node's own vote, which a crash would take back until it is on the disk. */
  async stored(): Promise<void> {
    if (this.hasRead) await this.api.store.synced();
  }

  /** For an answer that tells only of what is on the disk. */
  stampStoredHeight(): number {
    const height = this.api.waiters.storedHeight;
    void this.reply.header(HEIGHT_HEADER, height);
    return height;
  }

  wait(seconds: number, isMoot = (): boolean => false): Wait {
    return { ms: seconds * 1000, isMoot: () => this.request.socket.destroyed || isMoot() };
  }

  async reach(height: number, seconds: number): Promise<void> {
    const { quotas, waiters } = this.api;
    const isThere = (): boolean => waiters.storedHeight >= height;
    if (isThere()) return;
    await quotas.waiting.during(this.client, () => waiters.until(isThere, this.wait(seconds)));
    if (!isThere())
      throw apiError(
        'NODE_BEHIND',
        `This node is at height ${waiters.storedHeight}, not yet at ${height}. Ask again, or ask another.`,
      );
  }

  /** Counts a large answer until its reader has taken it, and cuts off one that takes nothing. */
  holdUntilSent(length: number): void {
    const { quotas } = this.api;
    const { raw } = this.reply;
    if (length < API_LIMITS.largeAnswerLength || this.request.socket.destroyed) return;
    const { socket } = this.request;
    quotas.unsentLength += length;
    // An answer that is queued behind another on its connection hears nothing of that connection's end.
    const release = (): void => {
      raw.off('finish', release);
      socket.off('close', release);
      quotas.unsentLength -= length;
    };
    raw.setTimeout(API_LIMITS.stalledReaderMs).on('finish', release);
    socket.on('close', release);
  }

  /** From here on an error cannot be told, so the answer is cut short, which no reader takes for a whole one. */
  async stream(contentType: string, write: (outlet: Outlet) => Promise<void>): Promise<undefined> {
    await this.stored();
    const { raw } = this.reply.hijack();
    const headers = { ...this.reply.getHeaders(), 'content-type': contentType, 'x-accel-buffering': 'no' };
    try {
      await write(new Outlet(raw, headers as OutgoingHttpHeaders));
      raw.end();
    } catch (error) {
      raw.destroy();
      this.api.report(error, this.request);
    }
  }
}
