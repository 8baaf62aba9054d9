import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient } from '../../src/client/index.js';
import { httpProxy } from '../support/http-proxy.js';
import { rejectsCode } from '../support/refusals.js';
import { alice, bob, carol, onNode, serve } from '../support/served-node.js';

async function take(events, count: number) {
  const taken = [];
  for await (const event of events) if (taken.push(event) === count) break;
  return taken;
}

/** Passes a stream on until so many characters have gone through, which is mostly in the middle of an event. */
const breakingAfter = (target: string, length: number, change = (url: URL) => url) =>
  httpProxy(target, async ({ url, response }) => {
    const real = await fetch(change(url));
    response.writeHead(200, [...real.headers].filter(([name]) => name.startsWith('stipula-')).flat()).flushHeaders();
    let left = length;
    try {
      for await (const chunk of real.body) {
        await new Promise((resolve) => response.write(chunk.subarray(0, left), resolve));
        if ((left -= chunk.length) <= 0) break;
      }
    } catch {
      // The node has stopped.
    }
    response.destroy();
  });

test(
  "an instance's events are its history, deadlines included",
  onNode(async ({ client, offeredRental }) => {
    const [instance, other] = [await offeredRental(), await offeredRental()];
    const events = await client.subscribe({ instance: instance.slice(0, 8) });
    await client.call({ instance: other, function: 'withdraw', signer: alice });
    await client.call({ instance, function: 'pay', payments: { money: '12' }, signer: bob });
    await client.warp({ by: '2h' });
    const entries = (await take(events, 2)).map(({ entry }) => entry);
    assert.equal(entries, (await client.instance(instance)).history.slice(2));
  }),
);

test(
  'events come with no gap and no repeat through nodes that keep breaking off',
  onNode(async ({ url, post, gift }) => {
    const proxies = [await breakingAfter(url, 3_000), await breakingAfter(url, 4_321)];
    const events = await createClient({ nodes: proxies.map(({ url }) => url) }).subscribe({ address: carol.address });
    const taking = take(events, 40);
    const sent = [];
    for (let block = 0; block < 8; block++) {
      const { body } = await post(
        '/v1/requests?wait=20',
        Array.from({ length: 10 }, (_, at) => gift(at % 2 ? bob : carol)),
      );
      sent.push(...body.filter(({ accounts }) => accounts.includes(carol.address)));
    }
    assert.equal(
      (await taking).map(({ entry }) => entry),
      sent,
    );
    assert.ok(proxies.every(({ asked }) => asked.length >= 2));
  }),
);

test(
  'what happens while the node is away, before any event, is not lost',
  onNode(async ({ node, client }) => {
    const first = await serve(node);
    const events = await first.client.subscribe({ follow: 'all' });
    await first.close();
    const taking = take(events, 2);
    const receipt = await client.faucet({ account: carol.address, amount: '1', symbol: 'EUR' });
    const second = await serve(node, { port: Number(new URL(first.url).port) });
    const [{ id, entry }, end] = await taking;
    assert.equal([id, entry, end.id, end.block.height], ['1-0', receipt, '1-1', 1]);
    await second.close();
  }),
);

test(
  'a node that sends old events again is not believed',
  onNode(async ({ url, post, gift }) => {
    await post('/v1/requests?wait=20', [gift(), gift(), gift()]);
    const repeating = await breakingAfter(url, Infinity, () => new URL('/v1/events?from_height=1', url));
    const events = await createClient({ nodes: repeating.url }).subscribe({ after: '1-1' });
    assert.is((await take(events, 1))[0].id, '1-2');
  }),
);

test(
  'a subscription ends when it is closed or aborted, and a bad one is refused',
  onNode(async ({ client }) => {
    const aborter = new AbortController();
    const [closed, aborted] = [await client.subscribe(), await client.subscribe({ signal: aborter.signal })];
    const taking = Promise.all([take(closed, 1), take(aborted, 1)]);
    closed.close();
    aborter.abort();
    assert.equal(await taking, [[], []]);
    await rejectsCode(client.subscribe({ after: 'yesterday' }), 'INVALID_OPTION');
    await rejectsCode(client.subscribe({ instance: 'abcdef' }), 'UNKNOWN_INSTANCE');
  }),
);

test.run();
