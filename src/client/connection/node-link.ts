import { messageOf, StipulaError, type ErrorBody } from '../../protocol/errors.js';
import { pastBusyProxy } from './backoff.js';
import { RefusedError } from '../errors.js';
import { badAnswer, connectionFault, NodeFault, retryAfterMsOf } from './node-fault.js';
import type { NodeAddress } from './node-url.js';
import { isRedirect, proxyFault, redirectFault } from './proxy-fault.js';
import type { SeenChain } from './seen-chain.js';

export type Query = Record<string, string | number | undefined>;

export interface Question {
  query?: Query;
  body?: unknown;
  /** For what does not come from the state, or cannot be outdated. */
  anyHeight?: boolean;
  /** Ends the answer. One that has a signal has no time limit once it has begun. */
  signal?: AbortSignal;
  /** Told how many bytes of the answer have come. */
  onBytes?: (count: number) => void;
}

export interface Patience {
  /** How long the node may hold an answer back, for a receipt or a block. */
  waitMs: number;
  /** For the answer's first byte, and for its last. */
  answerMs: number;
  bodyMs: number;
  /** Until when, by `performance.now`, a turn that has begun waits out a busy proxy. */
  turnEnd: number;
}

/** Refusals that say something of the node, and nothing of the question. */
const NODE_LACKS = new Set(['HISTORY_UNAVAILABLE', 'UNKNOWN_ROUTE']);

/** A node answers with these before it takes a request in. One that has halted may have passed the request on. */
const NOT_TAKEN = new Set([
  'RATE_LIMITED',
  'TOO_MANY_PENDING',
  'MEMPOOL_FULL',
  'NODE_BUSY',
  'NODE_SYNCING',
  'NODE_STOPPED',
]);

/** One turn of one node. Its methods throw `NodeFault` where another node may do better, or else `RefusedError`. */
export class NodeLink {
  readonly url: string;
  private hasAnswered = false;

  constructor(
    private readonly address: NodeAddress,
    private readonly seen: SeenChain,
    private readonly patience: Patience,
  ) {
    this.url = address.url;
  }

  get waitSeconds(): number {
    return this.patience.waitMs / 1000;
  }

  async ask<Answer>(path: string, question: Question = {}): Promise<Answer> {
    const response = await this.open(path, question);
    return (await this.json(response, question.onBytes)) as Answer;
  }

  /** Resolves with a successful answer whose state is no older than any that the client had seen when it asked. */
  async open(path: string, question: Question): Promise<Response> {
    const wasPinned = this.seen.chainId !== undefined;
    const floor = question.anyHeight ? 0 : this.seen.height;
    const fetchOnce = (): Promise<Response> => this.fetch(path, question, floor);
    // A new turn would repeat the questions before this one, and under a tight rate limit never get any further.
    const response = await (this.hasAnswered ? pastBusyProxy(fetchOnce, this.patience.turnEnd) : fetchOnce());
    this.hasAnswered = true;
    try {
      const height = this.seen.observe(this.url, response.headers);
      // A stored height is by chain, so it is known only after the first answer.
      if (!wasPinned && !question.anyHeight && height < this.seen.height) {
        await response.body?.cancel();
        return await this.open(path, question);
      }
      if (response.status === 429 || response.status >= 500) throw await this.busy(response);
      if (height < floor) {
        const message = `The node at ${this.url} is at height ${height}, and this client has seen height ${floor}.`;
        throw new NodeFault('busy', { code: 'NODE_BEHIND', message });
      }
      if (response.ok) return response;
      const error = await this.errorIn(response);
      throw NODE_LACKS.has(error.code) ? new NodeFault('unfit', error) : new RefusedError(error.code, error.message);
    } catch (error) {
      await discard(response);
      throw error;
    }
  }

  /** Runs a check of this node's answer. Whatever the check throws, a missing member included, is the node's fault. */
  async vouch<Result>(check: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await check();
    } catch (error) {
      if (error instanceof NodeFault) throw error;
      this.seen.disbelieve(this.url);
      const cause = error instanceof StipulaError ? error.message : `It is malformed: ${messageOf(error)}.`;
      const message = `The node at ${this.url} could not prove its answer. ${cause}`;
      throw new NodeFault('unfit', { code: 'INVALID_PROOF', message });
    }
  }

  /** Resolves only with a node's own answer. */
  private async fetch(path: string, { query, body, signal }: Question, floor: number): Promise<Response> {
    const { answerMs, bodyMs } = this.patience;
    const given = Object.entries({ ...(floor > 0 && { min_height: floor, height_wait: this.waitSeconds }), ...query });
    const search = new URLSearchParams(
      given.flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]])),
    );
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(new Error(`it was silent for ${answerMs} ms`)), answerMs);
    const ending = signal ?? AbortSignal.timeout(bodyMs);
    const end = (): void => silence.abort(ending.reason);
    if (ending.aborted) end();
    ending.addEventListener('abort', end, { once: true });
    // The body goes as text/plain, which spares a browser the preflight.
    const sending = body === undefined ? {} : { method: 'POST', body: JSON.stringify(body) };
    const init = { ...sending, headers: this.address.login, signal: silence.signal };
    try {
      return await this.reachNode(`${this.url}${path}?${search}`, init);
    } catch (error) {
      throw error instanceof NodeFault ? error : connectionFault(this.url, error);
    } finally {
      clearTimeout(timer);
    }
  }

  private async reachNode(url: string, init: RequestInit): Promise<Response> {
    const response = await fetch(url, { ...init, redirect: 'manual' });
    if (response.headers.has('stipula-chain')) return response;
    const body: unknown = response.status === 403 ? await response.json().catch(() => undefined) : undefined;
    await discard(response);
    // A login is for the URL that it was given with, and the other redirects turn a POST into a GET.
    const mayFollow = !this.address.login && !(init.body && [301, 302, 303].includes(response.status));
    if (!isRedirect(response) || !mayFollow) throw proxyFault(this.address, response, body);
    const followed = await fetch(url, init).catch(() => undefined);
    if (followed?.headers.has('stipula-chain') && followed.status !== 405) return followed;
    await discard(followed);
    const fault = followed && proxyFault(this.address, followed);
    throw fault?.kind === 'busy' ? fault : redirectFault(this.url, response, { untouched: false });
  }

  private async json(response: Response, onBytes?: Question['onBytes']): Promise<object> {
    const answer: unknown = await (onBytes ? counting(response, onBytes) : response).json().catch((error: unknown) => {
      if (!(error instanceof SyntaxError)) throw connectionFault(this.url, error);
    });
    if (typeof answer !== 'object' || answer === null) throw badAnswer(this.url, 'did not answer in JSON');
    return answer;
  }

  private async errorIn(response: Response): Promise<ErrorBody> {
    const { error } = (await this.json(response)) as { error?: Partial<ErrorBody> };
    if (typeof error?.code === 'string' && typeof error.message === 'string') return error as ErrorBody;
    throw badAnswer(this.url, `answered with status ${response.status} and no error`);
  }

  private async busy(response: Response): Promise<NodeFault> {
    const error = await this.errorIn(response);
    if (response.status === 500) return new NodeFault('unfit', error);
    const retryAfterMs = retryAfterMsOf(response.headers);
    return new NodeFault('busy', error, { untouched: NOT_TAKEN.has(error.code), retryAfterMs });
  }
}

async function discard(response: Response | undefined): Promise<void> {
  if (!response?.bodyUsed) await response?.body?.cancel().catch(() => undefined);
}

function counting({ body }: Response, onBytes: (count: number) => void): Response {
  let count = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      onBytes((count += chunk.length));
      next.enqueue(chunk);
    },
  });
  return new Response(body?.pipeThrough(counter));
}
