import { noise, type NoiseComponents } from '@chainsafe/libp2p-noise';
import type { ConnectionEncrypter } from '@libp2p/interface';
import { bufferOf, type Chunk } from './bytes.js';
import { FieldReader } from './protobuf.js';
import { wholeFrames, type Measure } from './whole-frames.js';

/** The member through which Noise decrypts. No option shows the handshake's payload before it is parsed. */
interface Encrypter extends ConnectionEncrypter {
  crypto: { decrypt(...parts: unknown[]): Chunk };
}

/** Noise that parses no key but an Ed25519 key. libp2p's reader of RSA keys can be made to take gigabytes. */
export function guardedNoise(components: NoiseComponents): ConnectionEncrypter {
  const shared = noise()(components) as Encrypter;
  return Object.assign(Object.create(shared) as ConnectionEncrypter, {
    secureInbound: (connection, options) => forOne(shared, connection).secureInbound(connection, options),
    secureOutbound: (connection, options) => forOne(shared, connection).secureOutbound(connection, options),
  } satisfies Partial<ConnectionEncrypter>);
}

function forOne(shared: Encrypter, connection: { source: AsyncIterable<Chunk> }): Encrypter {
  connection.source = wholeFrames(connection.source, measureMessage);
  let decrypted = 0;
  const decrypt = (...parts: unknown[]): Chunk => {
    const plaintext = shared.crypto.decrypt(...parts);
    // In the XX handshake, each side decrypts the other's static key and then its payload.
    if (++decrypted === 2) checkPayload(bufferOf(plaintext));
    return plaintext;
  };
  return Object.assign(Object.create(shared) as Encrypter, { crypto: { ...shared.crypto, decrypt } });
}

const measureMessage: Measure = (bytes, start) =>
  start + 2 <= bytes.length ? { prefix: 0, length: 2 + bytes.readUInt16BE(start) } : undefined;

/** Protobuf for "type Ed25519, and 32 bytes follow". */
const ED25519_PREFIX = Buffer.from([0x08, 0x01, 0x12, 0x20]);

/** A key, a signature and perhaps extensions, in that order, which leaves no place where another reader finds a second key. */
function checkPayload(payload: Buffer): void {
  const fields = new FieldReader(8).read(payload);
  const layout = fields.map(([number, value]) => (typeof value === 'number' ? 'number' : number)).join();
  const key = fields[0]?.[1];
  const isEd25519 = typeof key === 'object' && key.subarray(0, -32).equals(ED25519_PREFIX);
  if (!isEd25519 || (layout !== '1,2' && layout !== '1,2,4')) throw new Error('The identity is not an Ed25519 key.');
}
