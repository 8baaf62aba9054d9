// A peer on libp2p as it comes, without the guards, which lets a test write any bytes at any layer. Loopback only.
import '../../../src/network/with-resolvers.js';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { RPC } from '@chainsafe/libp2p-gossipsub/message';
import { noise } from '@chainsafe/libp2p-noise';
import { yamux } from '@chainsafe/libp2p-yamux';
import { tcp } from '@libp2p/tcp';
import { multiaddr } from '@multiformats/multiaddr';
import { lpStream } from 'it-length-prefixed-stream';
import { createLibp2p } from 'libp2p';
import { Uint8ArrayList } from 'uint8arraylist';
import { portOf } from '../../../src/network/addresses.js';
import { TOPICS } from '../../../src/network/network.js';
import { gossipProtocol, linkProtocol, topicName } from '../../../src/network/protocols.js';
import { chainIdOf } from '../../../src/protocol/blocks/genesis.js';
import { until } from '../../support/wait.js';
import { genesis } from '../peers.js';

export const CHAIN = chainIdOf(genesis);
export const MIB = 1024 * 1024;
export const KIND = { hello: 0, ready: 1, ping: 2, addresses: 3, message: 4, question: 5, answer: 6, refusal: 7 };
export const [DATA, WINDOW, PING, SYN, RST] = [0, 1, 2, 1, 8];
/** Protobuf of an RSA key whose DER claims a length of gigabytes. */
export const HUGE_RSA_KEY = Buffer.from('08001206' + '30847fffffff', 'hex');

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const repeat = (bytes: Buffer, times: number) => Buffer.alloc(bytes.length * times, bytes);
export const varint = (value: number) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);
export const prefixed = (bytes) => join(varint(Buffer.byteLength(bytes)), bytes);
export const field = (number: number, ...parts) => join([(number << 3) | 2], prefixed(join(...parts)));
export const linkFrame = (kind: number, text: string | Buffer = '') => prefixed(join([kind, 0, 0, 0, 1], text));
export const proposal = (protocol: string) => join(prefixed('/multistream/1.0.0\n'), prefixed(`${protocol}\n`));

export function muxerFrame(type: number, flags: number, stream: number, length: number, body = Buffer.alloc(0)) {
  const header = Buffer.from([0, type, 0, flags, 0, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(stream, 4);
  header.writeUInt32BE(length, 8);
  return join(header, body);
}

let salt = 0;
/** The part of a gossip frame that publishes a payload. */
export const published = (payload: string, chain = CHAIN) =>
  field(2, field(2, String(salt++).padStart(44), payload), field(4, topicName(chain, 'requests')));

const hosts = [];
const sockets: Socket[] = [];

export async function stopRawPeers() {
  for (const socket of sockets.splice(0)) socket.destroy();
  for (const host of hosts.splice(0)) {
    for (const connection of host.getConnections()) connection.abort(new Error('Done.'));
    await host.stop();
  }
}

export async function rawSocket(place: string) {
  const socket = connect(portOf(place), '127.0.0.1').on('error', () => undefined);
  sockets.push(socket);
  await once(socket.setNoDelay().resume(), 'connect');
  return socket;
}

/** `forge` rewrites the payload of the Noise handshake, on the host's first connection. */
export async function rawHost({ forge = (payload: Buffer) => payload, listens = false } = {}) {
  const state = { isDeaf: false };
  const forging = (components) => {
    const encrypter = noise()(components);
    const { encrypt } = encrypter.crypto;
    let count = 0;
    encrypter.crypto.encrypt = (plaintext, ...rest) =>
      encrypt(++count === 2 ? forge(Buffer.from(plaintext.subarray())) : plaintext, ...rest);
    return encrypter;
  };
  const deafening = () => ({
    async protect(socket) {
      const { source } = socket;
      socket.source = (async function* () {
        for await (const chunk of source) {
          while (state.isDeaf && !socket.timeline.close) await sleep(50);
          yield chunk;
        }
      })();
      return socket;
    },
  });
  const host = await createLibp2p({
    addresses: { listen: listens ? ['/ip4/127.0.0.1/tcp/0'] : [] },
    transports: [tcp()],
    connectionProtector: deafening,
    connectionEncrypters: [forging],
    streamMuxers: [yamux({ enableKeepAlive: false })],
    connectionMonitor: { enabled: false },
  });
  hosts.push(host);
  return { host, state };
}

/** Past the handshake, and no further. */
export async function stranger(place: string, options = {}) {
  const { host, state } = await rawHost(options);
  const connection = await host.dial(multiaddr(`/ip4/127.0.0.1/tcp/${portOf(place)}`));
  const { muxer } = connection;
  // It would hang up on replies to pings that it has not sent itself.
  muxer.handlePingResponse = () => undefined;
  const isOpen = () => connection.status === 'open' && !muxer.isClosed();
  return {
    host,
    connection,
    isOpen,
    id: host.peerId.toString(),
    /** It reads nothing more from its socket. */
    deafen: () => void (state.isDeaf = true),
    untilHungUp: () => until('it is hung up on', () => !isOpen(), 5_000),
    /** Beneath yamux. Stops early if the node hangs up or takes nothing for a second. */
    async write(bytes: Buffer, times = 1) {
      for (let count = 0; count < times && isOpen(); count++) {
        muxer.source.push(bytes);
        const taken = muxer.source.onEmpty({ signal: AbortSignal.timeout(1_000) });
        if (await taken.catch(() => 'stuck')) return;
        if (bytes.length > 1_000 || count % 100 === 0) await nextTurn();
      }
    },
    async open(protocol: string) {
      const stream = await connection.newStream(protocol);
      const frames = lpStream(stream);
      const write = (bytes: Buffer) => stream.sendData(new Uint8ArrayList(bytes)).catch(() => undefined);
      return { stream, id: Number(stream.id), write, read: async () => Buffer.from((await frames.read()).subarray()) };
    },
  };
}

/** A link that is up, unless the peer `ignoresGossip` and leaves the node's gossip stream unanswered. */
export async function neighbour(place: string, { chain = CHAIN, ignoresGossip = false, readsGossip = true } = {}) {
  const peer = await stranger(place);
  const heard: { bytes: number; rpc: RPC }[] = [];
  let inbound;
  if (ignoresGossip) peer.connection.onIncomingStream = (stream) => (inbound = stream);
  await peer.host.handle(gossipProtocol(chain), async ({ stream }) => {
    const frames = lpStream((inbound = stream));
    do {
      const frame = await frames.read();
      heard.push({ bytes: frame.byteLength, rpc: RPC.decode(frame) });
    } while (readsGossip);
  });
  const link = await peer.open(linkProtocol(chain));
  await link.write(linkFrame(KIND.hello));
  await until('the node opens its gossip stream', () => (ignoresGossip ? inbound : heard.length), 5_000);
  const gossip = await peer.open(gossipProtocol(chain));
  if (!ignoresGossip) {
    await gossip.write(prefixed(join(...TOPICS.map((topic) => field(1, [8, 1], field(2, topicName(chain, topic)))))));
    await link.write(linkFrame(KIND.ready));
    while ((await link.read())[0] !== KIND.ready);
  }
  return { ...peer, link, gossip, heard, inbound };
}

/** Grants the node all the window that it could want on a stream. */
export const endlessWindow = (stream: number) => muxerFrame(WINDOW, 0, stream, 2 ** 31);

/** The node's own end of its connection to a peer. */
export const connectionTo = ({ network }, peer: { id: string }) =>
  network.host.getConnections().find(({ remotePeer }) => remotePeer.toString() === peer.id);
