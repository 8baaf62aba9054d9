import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { makeRoom } from '../../../src/network/boundary/sockets.js';
import { fetchGenesis } from '../../../src/network/genesis-exchange.js';
import { PEER_LIMITS } from '../../../src/network/limits.js';
import { GENESIS_PROTOCOL } from '../../../src/network/protocols.js';
import { until } from '../../support/wait.js';
import { failureOf, startPeer, stopPeers, untilPeers } from '../peers.js';
import { field, join, prefixed, rawHost, rawSocket, repeat, stopRawPeers, stranger } from './raw-peer.js';

test.after.each(async () => {
  await stopRawPeers();
  await stopPeers();
});

/** Harmless if it is parsed: the tests look at who refused it. */
const RSA_KEY = Buffer.from('08001202' + '3000', 'hex');
const REFUSAL = 'The identity is not an Ed25519 key.';
const FORGERIES = {
  'an RSA key': () => field(1, RSA_KEY),
  'a secp256k1 key': (payload) => join(field(1, [8, 2], field(2, Buffer.alloc(32))), payload.subarray(38)),
  'a payload as long as a static key': () => join(field(1, RSA_KEY), field(2, Buffer.alloc(22))),
  'a second key after a good one': (payload) => join(payload, field(1, RSA_KEY)),
  'a second type inside the key': (payload) => join(field(1, payload.subarray(2, 38), [8, 0]), payload.subarray(38)),
};

for (const [name, forge] of Object.entries(FORGERIES)) {
  test(`${name} is refused unparsed, whoever dials`, async () => {
    const reasons = [];
    const { host } = await rawHost({ forge, listens: true });
    const log = { debug: ({ reason }) => reasons.push(reason), info() {}, warn() {}, error() {} };
    const node = await startPeer({ peers: host.getMultiaddrs().map(String), log });
    await until('the dial has failed', () => reasons.length);
    assert.match(reasons[0], REFUSAL);

    const { upgrader } = node.network.host.services.internals.components;
    const upgrade = upgrader.upgradeInbound.bind(upgrader);
    const refusal = new Promise((resolve) => {
      upgrader.upgradeInbound = (...call) => upgrade(...call).then(resolve, resolve);
    });
    await stranger(node.place, { forge });
    assert.match((await refusal)?.message, REFUSAL);
  });
}

test('a negotiation that goes on and on is hung up on', async () => {
  const node = await startPeer();
  for (const bytes of [repeat(prefixed('ls\n'), 1_000), repeat(prefixed('/x\n'), 1_000), Buffer.alloc(4_000, 0x80)]) {
    const socket = await rawSocket(node.place);
    socket.write(bytes);
    await until('it is hung up on', () => socket.closed, 5_000);
  }
});

test("a dialled peer's identify answer is searched for a chain, and its key is not read", async () => {
  const { host } = await rawHost({ listens: true });
  const other = 'ab'.repeat(32);
  const answer = prefixed(join(field(1, RSA_KEY), field(3, `/stipula/${other}/link/1`)));
  await host.handle('/ipfs/id/1.0.0', ({ stream }) => stream.sink([answer]));
  const node = await startPeer({ peers: host.getMultiaddrs().map(String) });
  assert.match(await until('it is reported', () => node.warnings[0]), `is on chain ${other}`);
});

test('a genesis whose length never ends is given up at once', async () => {
  const { host } = await rawHost({ listens: true });
  await host.handle(GENESIS_PROTOCOL, ({ stream }) =>
    stream.sink(
      (async function* () {
        yield Buffer.alloc(100, 0x80);
        await new Promise(() => undefined);
      })(),
    ),
  );
  const startMs = performance.now();
  assert.is((await failureOf(fetchGenesis(String(host.getMultiaddrs()[0]), 20_000))).code, 'PEER_UNREACHABLE');
  assert.ok(performance.now() - startMs < 10_000);
});

test('silent sockets in every place do not keep a peer out', async () => {
  const node = await startPeer();
  const silent = [];
  while (silent.length < PEER_LIMITS.pendingConnections) silent.push(await rawSocket(node.place));
  await untilPeers(1, node, await startPeer({ peers: [node.address] }));
  assert.ok(silent[0].closed && !silent.at(-1).closed);
});

test('callers that never greet push out each other, and no neighbour', async () => {
  const { strangers } = PEER_LIMITS;
  Object.assign(PEER_LIMITS, { strangers: 2 });
  try {
    const node = await startPeer();
    await untilPeers(1, node, await startPeer({ peers: [node.address] }));
    const callers = [await stranger(node.place), await stranger(node.place), await stranger(node.place)];
    await callers[0].untilHungUp();
    assert.equal([callers[1].isOpen(), callers[2].isOpen(), node.events], [true, true, ['up']]);
  } finally {
    Object.assign(PEER_LIMITS, { strangers });
  }
});

test('room is made at the cost of the host that has most', () => {
  const gone = [];
  const from = (host, port) => ({ remoteAddr: `/ip4/127.0.0.${host}/tcp/${port}`, abort: () => gone.push(port) });
  makeRoom([from(1, 1), from(2, 2), from(2, 3)], 3);
  makeRoom([from(1, 1), from(2, 2), from(2, 3), from(3, 4)], 3);
  assert.equal(gone, [2]);
});

test('nothing is remembered of a caller that has gone', async () => {
  const node = await startPeer();
  const caller = await stranger(node.place);
  await (await caller.open(GENESIS_PROTOCOL)).read();
  const isKnown = () => node.network.host.peerStore.has(caller.host.peerId);
  assert.ok(await isKnown());
  caller.connection.abort(new Error('Done.'));
  await until('it is forgotten', async () => !(await isKnown()), 5_000);
});

test.run();
