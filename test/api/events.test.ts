import { createParser } from 'eventsource-parser';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Outlet } from '../../src/api/outlet.js';
import { alice, bob, carol, onNode } from '../support/served-node.js';
import { until } from '../support/wait.js';

async function listen(url: string, query: string, headers = {}) {
  const response = await fetch(`${url}/v1/events?${query}`, { headers });
  assert.is(response.headers.get('content-type'), 'text/event-stream');
  const heard = { text: '', events: [], ids: () => heard.events.map(({ id }) => id) };
  const parser = createParser({ onEvent: (event) => heard.events.push({ ...event, data: JSON.parse(event.data) }) });
  const write = (text) => {
    heard.text += text;
    parser.feed(text);
  };
  response.body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write }))
    .catch(() => undefined);
  return heard;
}

const upTo = (heard, id: string) => until(`event ${id} has come`, () => heard.ids().includes(id) && heard.ids());

test(
  'a stream resumes from any id with exactly the events after it',
  onNode(async ({ url, post, gift }) => {
    const whole = await listen(url, 'follow=all');
    await post('/v1/requests?wait=20', [gift(), gift()]);
    await post('/v1/requests?wait=20', gift());
    const ids = await upTo(whole, '2-1');
    assert.equal(ids, ['1-0', '1-1', '1-2', '2-0', '2-1']);
    assert.equal(
      whole.events.map(({ event }) => event),
      [undefined, undefined, 'block', undefined, 'block'],
    );
    for (const [index, id] of ids.slice(0, -1).entries()) {
      assert.equal(await upTo(await listen(url, `follow=all&after=${id}`), '2-1'), ids.slice(index + 1));
      assert.equal(
        await upTo(await listen(url, 'follow=all&after=0-0', { 'last-event-id': id }), '2-1'),
        ids.slice(index + 1),
      );
    }
    assert.equal(await upTo(await listen(url, 'follow=blocks&from_height=0'), '2-1'), ['1-2', '2-1']);
  }),
);

test(
  'a new stream starts with the next block, and first gives an id to resume from',
  onNode(async ({ url, post, gift }) => {
    await post('/v1/requests?wait=20', gift());
    const heard = await listen(url, '');
    await post('/v1/requests?wait=20', gift());
    assert.equal(await upTo(heard, '2-0'), ['2-0']);
    assert.match(heard.text, /^id: 1-1\n\n/);
  }),
);

test(
  'catching up while blocks keep coming loses and repeats nothing',
  onNode(async ({ url, post, gift }) => {
    const streams = [];
    const sent = [];
    for (let block = 0; block < 30; block++) {
      streams.push(listen(url, 'from_height=1'));
      const { body } = await post(
        '/v1/requests?wait=20',
        Array.from({ length: 20 }, () => gift()),
      );
      sent.push(...body.map(({ request_id }) => request_id));
    }
    for (const heard of await Promise.all(streams)) {
      await until('all have come', () => heard.events.length >= sent.length);
      assert.equal(
        heard.events.map(({ data }) => data.request_id),
        sent,
      );
    }
  }),
);

test(
  'an address that a message only quotes does not match the filter',
  onNode(async ({ url, client, post, gift, rentalTerms }) => {
    const [forCarol, forBob] = [
      await listen(url, `address=${carol.address}`),
      await listen(url, `address=${bob.address}`),
    ];
    const { instance_id: instance } = await client.agree({ ...(await rentalTerms()), signers: [alice, bob] });
    await client.call({ instance, function: 'offer', arguments: { description: carol.address }, signer: alice });
    await post('/v1/requests?wait=20', [gift(carol), gift(bob)]);
    assert.equal([await upTo(forCarol, '4-0'), await upTo(forBob, '4-1')], [['4-0'], ['2-0', '3-0', '4-1']]);
  }),
);

test('a reader that takes nothing holds the writer back, and its leaving ends the writing', async () => {
  let [written, response, isDone] = [0, undefined, false];
  function* endless() {
    for (; ; written++) yield 'x'.repeat(65_536);
  }
  const server = createServer(async (_, answer) => {
    await new Outlet((response = answer), {}).writeAll(endless());
    isDone = true;
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const [incoming] = await once(get({ host: '127.0.0.1', port: server.address().port }), 'response');
  let [before, steady] = [-1, 0];
  await until('the writer waits', () => {
    [before, steady] = [written, written === before ? steady + 1 : 0];
    return steady === 5;
  });
  assert.ok(response.writableLength <= 2 * 65_536);
  incoming.destroy();
  await until('the writer has stopped', () => isDone);
  server.close();
});

test.run();
