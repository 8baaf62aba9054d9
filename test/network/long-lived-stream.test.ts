// prepareToRead leans on private members of yamux. These tests fail if an upgrade of yamux changes them.
import { transportOptions } from '../../src/network/transport.js';
import { lpStream } from 'it-length-prefixed-stream';
import { createLibp2p } from 'libp2p';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { prepareToRead } from '../../src/network/long-lived-stream.js';

const WINDOW_UPDATE = 1;
const MESSAGES = 50;

/** Echoes messages one at a time, and counts the packets with which the caller grants more room. */
async function countGrants(prepare, messageBytes: number) {
  const server = await createLibp2p({ ...transportOptions(), addresses: { listen: ['/ip4/127.0.0.1/tcp/0'] } });
  const caller = await createLibp2p(transportOptions());
  try {
    await server.handle('/echo', ({ stream }) => void stream.sink(stream.source).catch(() => undefined));
    const signal = AbortSignal.timeout(20_000);
    const stream = await caller.dialProtocol(server.getMultiaddrs(), '/echo', { signal });
    let grants = 0;
    const sendFrame = stream.sendFrame;
    stream.sendFrame = (header, body) => {
      if (header.type === WINDOW_UPDATE) grants++;
      sendFrame(header, body);
    };
    prepare(stream, () => undefined);
    const frames = lpStream(stream);
    for (let count = 0; count < MESSAGES; count++) {
      await frames.write(new Uint8Array(messageBytes), { signal });
      assert.is((await frames.read({ signal })).byteLength, messageBytes);
    }
    return grants;
  } finally {
    for (const connection of caller.getConnections()) connection.abort(new Error('Done.'));
    await Promise.all([caller.stop(), server.stop()]);
  }
}

test('yamux by itself answers every small message with a packet', async () => {
  assert.ok((await countGrants(() => undefined, 100)) >= MESSAGES);
});

test('a prepared stream answers none of them', async () => {
  assert.is(await countGrants(prepareToRead, 100), 0);
});

test('a prepared stream still grants room for many times its window', async () => {
  const grants = await countGrants(prepareToRead, 32 * 1024);
  assert.ok(grants > 0 && grants < MESSAGES / 2, `${grants} grants`);
});

test.run();
