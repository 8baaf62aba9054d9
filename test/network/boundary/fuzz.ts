// Spoils honest bytes at each layer of the peer port. A seed gives the same faults each time.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { GENESIS_PROTOCOL, gossipProtocol, linkProtocol, topicName } from '../../../src/network/protocols.js';
import { Random } from '../../simulation/random.js';
import { DATA, PING, RST, SYN, WINDOW } from './raw-peer.js';
import { field, join, linkFrame, muxerFrame, neighbour, prefixed, proposal, published } from './raw-peer.js';
import { rawSocket, repeat, stopRawPeers, stranger, varint } from './raw-peer.js';

const EDGES = [[0], [0x7f], [0x80], [0xff], [0xff, 0xff, 0xff, 0xff], [0xff, 0xff, 0xff, 0xff, 0x0f], varint(2 ** 24)];
const PAYLOADS = ['{"type":"requests"}', '{"type":"have","first":1,"height":9}', '{"type":"snapshot"}', ''];
const INPUTS_PER_CONNECTION = 12;

function spoil(random: Random, bytes: Buffer): Buffer {
  const at = random.between(0, bytes.length);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  return random.pick([
    () => bytes,
    () => before,
    () => join(before, [random.between(0, 255)], after.subarray(1)),
    () => join(before, random.pick(EDGES), after.subarray(random.between(0, 4))),
    () => join(before, repeat(join(after.subarray(0, random.between(1, 12)), [0]), random.between(2, 500)), after),
    () => repeat(bytes, random.between(2, 50)),
  ])();
}

/** Each makes a connection as far as its layer, and gives a way to send one more input there. */
function layers(random: Random, place: string, chain: string) {
  const topic = field(1, topicName(chain, 'requests'));
  const id = Buffer.alloc(32, 7);
  const protocols = [GENESIS_PROTOCOL, linkProtocol(chain), gossipProtocol(chain), '/ipfs/id/1.0.0', 'ls'];
  const streamFrame = () => {
    const stream = random.between(0, 9);
    const flags = random.pick([0, 0, SYN, SYN, 2, 4, RST, 15]);
    const body = join(proposal(random.pick(protocols)), linkFrame(0));
    const type = random.pick([DATA, DATA, DATA, WINDOW, WINDOW, PING, 3]);
    return muxerFrame(type, flags, stream, body.length, type === DATA ? body : undefined);
  };
  const rpc = () =>
    random.pick([
      () => published(random.pick(PAYLOADS), chain),
      () => field(1, [8, random.between(0, 1)], field(2, topicName(chain, 'requests'))),
      () => field(3, field(1, topic, field(2, id)), field(2, field(1, id)), field(5, field(1, id))),
      () => field(3, field(3, topic), field(4, topic, field(2, field(1, id)), [24, 5])),
    ])();
  const sometimesSpoilt = (bytes: Buffer) => (random.chance(0.3) ? spoil(random, bytes) : bytes);
  return {
    async socket() {
      const socket = await rawSocket(place);
      return () => socket.write(spoil(random, join(proposal('/noise'), [0, 32], id)));
    },
    async noise() {
      // Its own generator, since whether the handshake gets this far must not change the faults that follow.
      const own = new Random(random.next());
      await stranger(place, { forge: (payload) => spoil(own, payload) }).catch(() => undefined);
      return () => undefined;
    },
    async yamux() {
      const peer = await (random.chance(0.5) ? stranger(place) : neighbour(place, { chain }));
      return () => peer.write(sometimesSpoilt(streamFrame()));
    },
    async link() {
      const { link } = await neighbour(place, { chain });
      // No payload is an address, spoilt or not, so the node dials nothing.
      return () => void link.write(sometimesSpoilt(linkFrame(random.between(0, 10), random.pick(PAYLOADS))));
    },
    async gossip() {
      const { gossip } = await neighbour(place, { chain });
      return () => void gossip.write(sometimesSpoilt(prefixed(sometimesSpoilt(rpc()))));
    },
  };
}

/** Five connections a round, one for each layer. */
export async function fuzz(place: string, chain: string, seed: number, rounds: number) {
  for (let round = 0; round < rounds; round++) {
    for (const reach of Object.values(layers(new Random(`${seed} ${round}`), place, chain))) {
      const send = await reach();
      for (let count = 0; count < INPUTS_PER_CONNECTION; count++) {
        await send();
        await nextTurn();
      }
    }
    await stopRawPeers();
  }
}
