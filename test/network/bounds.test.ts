import { transportOptions } from '../../src/network/transport.js';
import { once } from 'node:events';
import { connect } from 'node:net';
import { multiaddr } from '@multiformats/multiaddr';
import { createLibp2p } from 'libp2p';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { AddressBook } from '../../src/network/address-book.js';
import { portOf } from '../../src/network/addresses.js';
import { PEER_LIMITS } from '../../src/network/limits.js';
import { gossipProtocol, linkProtocol } from '../../src/network/protocols.js';
import { chainIdOf } from '../../src/protocol/blocks/genesis.js';
import { until } from '../support/wait.js';
import { genesis, startPair, stopPeers } from './peers.js';

test.after.each(stopPeers);
const at = (port: number, peer = `peer${port}`) => ({ place: `/ip4/127.0.0.1/tcp/${port}`, peer });

test('a caller that sends what is no frame is hung up on, and the neighbours do not notice', async () => {
  const [a, b] = await startPair();
  const socket = connect(portOf(b.place), '127.0.0.1').on('error', () => undefined);
  await once(socket.resume().end('GET / HTTP/1.1\r\n\r\n'), 'close');

  const caller = await createLibp2p(transportOptions());
  const [overTheLimit, empty, notAHello] = [[0x80, 0x80, 0x80, 0x10], [0], [5, 4, 0, 0, 0, 0]];
  for (const bytes of [overTheLimit, empty, notAHello]) {
    const connection = await caller.dial(multiaddr(b.place), { force: true });
    const stream = await connection.newStream(linkProtocol(chainIdOf(genesis)));
    const neverEnding = async function* () {
      yield Uint8Array.from(bytes);
      await new Promise(() => undefined);
    };
    stream.sink(neverEnding()).catch(() => undefined);
    await until('it is hung up on', () => connection.status === 'closed', 5_000);
  }
  const connection = await caller.dial(multiaddr(b.place), { force: true });
  await connection.newStream(gossipProtocol(chainIdOf(genesis))).catch(() => undefined);
  await until('gossip without a greeting is refused', () => connection.streams.length === 0, 5_000);
  await caller.stop();

  assert.is(await a.network.ask(b.id, 'well', 5_000), 'WELL');
  assert.equal([b.events, b.messages, b.warnings], [['up'], [], []]);
});

test('hearsay fills the address book only to its bound, and gives way to a peer that was met', () => {
  const book = new AddressBook();
  const added = Array.from({ length: 1_000 }, (_, port) => book.add(at(port), 'heard')).filter(Boolean);
  assert.is(added.length, PEER_LIMITS.knownAddresses);
  assert.ok(book.add(at(2_000), 'met'));
  assert.equal(book.remembered(), ['/ip4/127.0.0.1/tcp/2000/p2p/peer2000']);
});

test("a peer cannot claim another's place", () => {
  const book = new AddressBook();
  book.add(at(1, 'honest'), 'met');
  book.add(at(1, 'liar'), 'met');
  assert.equal(book.remembered(), ['/ip4/127.0.0.1/tcp/1/p2p/honest']);
});

test('what was given or met is dialled every turn for ever, and hearsay is given up', () => {
  const book = new AddressBook();
  for (const [port, source] of (['given', 'met', 'heard'] as const).entries()) book.add(at(port), source);
  for (let turn = 0; turn < 1_000; turn++) for (const entry of book.nextTurn(() => true)) entry.attempts++;
  assert.equal(
    book.nextTurn(() => true).map(({ source, attempts }) => [source, attempts]),
    [
      ['given', 1_000],
      ['met', 1_000],
    ],
  );
});

test.run();
