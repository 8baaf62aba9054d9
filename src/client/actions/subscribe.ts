import type { EventSourceMessage } from 'eventsource-parser';
import type { BlockSummary } from '../../shapes/views.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Entry } from '../../protocol/blocks/entries.js';
import { pause } from '../connection/backoff.js';
import type { Connection } from '../connection/connection.js';
import { asClientError, invalidOption } from '../errors.js';
import type { Query } from '../connection/node-link.js';

export interface SubscribeParameters {
  /** Only entries that concern this account, this instance, or both. */
  address?: Address;
  instance?: string;
  /** The id of the last event that was seen. Without it or `fromHeight`, events start with the next block. */
  after?: string;
  fromHeight?: number;
  /** The default is `entries`. */
  follow?: 'entries' | 'blocks' | 'all';
  signal?: AbortSignal;
  /** Called with false when the stream breaks, and with true when a node is sending again. */
  onConnection?: (isConnected: boolean) => void;
}

/** A receipt or firing, or the end of a block. Its id is the same on every node. */
export type ChainEvent =
  { id: string; entry: Entry; block?: undefined } | { id: string; block: BlockSummary; entry?: undefined };

export interface Subscription extends AsyncIterable<ChainEvent> {
  close(): void;
}

interface OpenStream {
  url: string;
  reader: ReadableStreamDefaultReader<string>;
  hangUp: AbortController;
}

/** A node writes a comment every five seconds. */
const SILENCE_MS = 15_000;
const RECONNECT_MS = 100;
const LONGEST_EVENT = 16 * 1024 * 1024;
const EVENT_ID = /^(\d{1,14})-(\d{1,9})$/;

/**
 * Resolves once a node is sending. After a break it goes on where it was, through any node, with no gap and no repeat,
 * and keeps trying until it is closed.
 *
 * @example
 * for await (const { entry } of await client.subscribe({ instance })) console.log(entry);
 */
export async function subscribe(connection: Connection, parameters: SubscribeParameters = {}): Promise<Subscription> {
  if (parameters.after !== undefined && !EVENT_ID.test(parameters.after)) {
    throw invalidOption("An event's id is a height and an index, such as 12-0.");
  }
  const feed = new EventFeed(connection, parameters);
  await feed.connect(connection.timeoutMs, false);
  const events = feed.events();
  return { [Symbol.asyncIterator]: () => events, close: () => feed.close() };
}

class EventFeed {
  private readonly closing = new AbortController();
  private stream: OpenStream | undefined;
  /** Of the latest attempt to connect. */
  private hangUp = new AbortController();
  /** Where to go on. With neither member, the first node's height decides. */
  private position: { after?: string; from_height?: number };

  constructor(
    private readonly connection: Connection,
    private readonly parameters: SubscribeParameters,
  ) {
    const { after, fromHeight, signal } = parameters;
    this.position = after === undefined ? { from_height: fromHeight } : { after };
    if (signal?.aborted) this.close();
    signal?.addEventListener('abort', () => this.close(), { once: true, signal: this.closing.signal });
  }

  close(): void {
    this.closing.abort();
    this.hangUp.abort();
  }

  async connect(timeoutMs: number, insist: boolean): Promise<void> {
    const { address, instance, follow } = this.parameters;
    const { signal } = this.closing;
    const query: Query = { address, instance, follow, ...this.position };
    try {
      this.stream = await this.connection.withAnyNode(
        async (node) => {
          const hangUp = (this.hangUp = new AbortController());
          if (signal.aborted) hangUp.abort();
          const { body, headers } = await node.open('/v1/events', { query, signal: hangUp.signal });
          if (this.position.after === undefined)
            this.position.from_height ??= Number(headers.get('stipula-height')) + 1;
          const text = (body ?? new ReadableStream()).pipeThrough(new TextDecoderStream());
          return { url: node.url, reader: text.getReader(), hangUp };
        },
        { timeoutMs, insist: () => insist, signal },
      );
    } catch (error) {
      if (!signal.aborted) throw asClientError(error);
    }
  }

  async *events(): AsyncGenerator<ChainEvent> {
    try {
      while (this.stream && !this.closing.signal.aborted) {
        yield* this.eventsUntilBreak(this.stream);
        this.stream.hangUp.abort();
        if (this.closing.signal.aborted) return;
        this.connection.turnFrom(this.stream.url);
        this.parameters.onConnection?.(false);
        await pause(RECONNECT_MS);
        await this.connect(Infinity, true);
        if (!this.closing.signal.aborted) this.parameters.onConnection?.(true);
      }
    } finally {
      this.close();
    }
  }

  private async *eventsUntilBreak({ url, reader, hangUp }: OpenStream): AsyncGenerator<ChainEvent> {
    const { createParser } = await import('eventsource-parser');
    const parsed: (EventSourceMessage | string)[] = [];
    const keep = (item: EventSourceMessage | string): unknown => parsed.push(item);
    const parser = createParser({ onEvent: keep, onComment: keep, maxBufferSize: LONGEST_EVENT });
    try {
      for (;;) {
        const timer = setTimeout(() => hangUp.abort(), SILENCE_MS);
        const { value } = await reader.read().finally(() => clearTimeout(timer));
        if (value === undefined) return;
        parser.feed(value);
        for (const item of parsed.splice(0)) {
          if (this.closing.signal.aborted) return;
          const event = typeof item === 'string' ? this.takeComment(item) : this.takeEvent(url, item);
          if (event) yield event;
        }
      }
    } catch {
      // A broken or garbled stream is a break like any other.
    }
  }

  /** A quiet stream says how far it has looked, so that the next node need not look through it all again. */
  private takeComment(comment: string): undefined {
    const height = Number(/^ ?through (\d{1,14})$/.exec(comment)?.[1]);
    if (this.isAhead(height + 1, -1)) this.position = { from_height: height + 1 };
  }

  private takeEvent(url: string, { id = '', event, data }: EventSourceMessage): ChainEvent | undefined {
    const [height = NaN, index = NaN] = placeOf(id);
    if (!this.isAhead(height, index)) return undefined;
    const body: unknown = JSON.parse(data);
    this.position = { after: id };
    this.connection.seen.claim(url, height);
    return event === 'block' ? { id, block: body as BlockSummary } : { id, entry: body as Entry };
  }

  private isAhead(height: number, index: number): boolean {
    const { after, from_height = 0 } = this.position;
    const [lastHeight = from_height, lastIndex = -1] = placeOf(after ?? '');
    return height > lastHeight || (height === lastHeight && index > lastIndex);
  }
}

function placeOf(id: string): number[] {
  return EVENT_ID.exec(id)?.slice(1).map(Number) ?? [];
}
