// A stream only ever reads the archive, block after block, and waits when it has read all. Since catching up and
// following are the same loop, there is no seam between them at which an event could be lost or repeated.
import * as z from 'zod';
import { blockSummary } from '../../ledger/views/block.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Entry, EntryPosition } from '../../protocol/blocks/entries.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { addressSchema, parseWith } from '../../protocol/encoding/schemas.js';
import type { Api, Exchange } from '../exchange.js';
import { beforeSnapshot, wholeId } from '../ids.js';
import type { Outlet } from '../outlet.js';
import { Pacer } from '../pacer.js';
import { countParameter, idParameter } from '../parameters.js';
import { route } from '../route.js';
import { entry } from '../../shapes/entries.js';
import { blockSummary as blockShape } from '../../shapes/views.js';

interface Filter {
  address?: Address;
  instance?: Hash;
  follow: 'entries' | 'blocks' | 'all';
}

const EVENTS_TYPE = 'text/event-stream';
const KEEP_ALIVE_MS = 5_000;

const eventId = z
  .string()
  .regex(/^\d{1,14}-\d{1,9}$/, "must be an event's id, such as 12-0")
  .transform((id): EntryPosition => {
    const [height = 0, index = 0] = id.split('-').map(Number);
    return { height, index };
  });

const events = route({
  path: '/v1/events',
  name: 'followEvents',
  summary: 'Receipts, firings and blocks as server-sent events',
  description:
    "An entry is an event without a name; the end of a block is one named `block`. An id is the block's height and " +
    'the place in it, and is the same on every node. `Last-Event-ID` counts as `after`, and comes before it.',
  parameters: {
    address: addressSchema.optional().describe('Only entries that concern this account.'),
    instance: idParameter.optional().describe('Only entries of this instance.'),
    follow: z.enum(['entries', 'blocks', 'all']).default('entries'),
    after: eventId.optional().describe('The id of the last event that was seen.'),
    from_height: countParameter.optional().describe('The first block. The default is the next one.'),
  },
  answer: z.union([entry, blockShape]),
  contentType: EVENTS_TYPE,
  handle(exchange, { address, instance, follow, after, from_height }) {
    const { api } = exchange;
    const { state } = exchange.read();
    const height = exchange.stampStoredHeight();
    const filter = { address, instance: instance && wholeId(state, 'instance', instance), follow };
    const last = lastEventId(exchange) ?? after;
    const asked = last ? { ...last, index: last.index + 1 } : { height: from_height ?? height + 1, index: 0 };
    const start = asked.height === 0 ? { height: 1, index: 0 } : asked;
    if (start.height < api.store.firstHeight) throw beforeSnapshot(api.store, `the events of block ${start.height}`);
    return api.quotas.streams.during(exchange.client, () =>
      exchange.stream(EVENTS_TYPE, async (outlet) => {
        // An id without data is no event, but a browser resumes from it if the stream breaks before the first.
        const isNew = !last && from_height === undefined && height >= api.store.firstHeight;
        await outlet.write(isNew ? `id: ${height}-${api.blocks.entryLines(height).length}\n\n` : ': open\n\n');
        await pour(api, outlet, filter, start);
      }),
    );
  },
});

function lastEventId({ request }: Exchange): EntryPosition | undefined {
  const id = request.headers['last-event-id'];
  return id ? parseWith(eventId, id, 'INVALID_PARAMETER', 'Last-Event-ID') : undefined;
}

async function pour(api: Api, outlet: Outlet, filter: Filter, start: EntryPosition): Promise<void> {
  const { waiters, store } = api;
  const pacer = new Pacer();
  let { height, index } = start;
  let keepAliveAt = performance.now() + KEEP_ALIVE_MS;
  while (outlet.isOpen && !waiters.isClosed) {
    if (height > waiters.storedHeight) {
      const wait = { ms: keepAliveAt - performance.now(), isMoot: () => !outlet.isOpen };
      await waiters.until(() => height <= waiters.storedHeight, wait);
    } else {
      // The node has leapt to a snapshot. The reader comes back, and is told.
      if (height < store.firstHeight) return;
      for (const event of eventsOf(api, filter, { height, index })) await outlet.write(event);
      [height, index] = [height + 1, 0];
      if (pacer.isDue) await pacer.rest();
    }
    if (performance.now() >= keepAliveAt) {
      await outlet.write(`: through ${height - 1}\n\n`);
      keepAliveAt = performance.now() + KEEP_ALIVE_MS;
    }
  }
}

function* eventsOf({ blocks, store }: Api, filter: Filter, { height, index }: EntryPosition): Generator<string> {
  const lines = blocks.entryLines(height);
  for (const [at, line] of filter.follow === 'blocks' ? [] : lines.entries()) {
    if (at >= index && concerns(line, filter)) yield `id: ${height}-${at}\ndata: ${line}\n\n`;
  }
  const certified = filter.follow !== 'entries' && index <= lines.length && store.archive.certifiedHeader(height);
  if (!certified) return;
  const summary = JSON.stringify(blockSummary(certified.header, lines.length));
  yield `id: ${height}-${lines.length}\nevent: block\ndata: ${summary}\n\n`;
}

/** Most lines are ruled out without being parsed. One that holds the text may only quote it in a message. */
function concerns(line: string, { address, instance }: Filter): boolean {
  if (!address && !instance) return true;
  if (!line.includes(address ?? '') || !line.includes(instance ?? '')) return false;
  const { accounts, instance_id } = JSON.parse(line) as Entry;
  return (!address || accounts.includes(address)) && (!instance || instance_id === instance);
}

export const EVENT_ROUTES = [events];
