import { yamux, type YamuxMuxerComponents } from '@chainsafe/libp2p-yamux';
import type { Stream, StreamMuxer, StreamMuxerFactory, StreamMuxerInit } from '@libp2p/interface';
import { PEER_LIMITS } from '../limits.js';
import { guardInflow, unclaimedBytes } from './inflow.js';
import { guardOutflow, type SendQueue } from './outflow.js';
import { wholeFrames, type Measure } from './whole-frames.js';

const HEADER_BYTES = 12;
const TYPES = { data: 0, ping: 2 } as const;
const SYN = 1;

/** yamux, whose frames are judged before it reads them, and whose streams are bounded both ways. */
export function guardedYamux(components: YamuxMuxerComponents): StreamMuxerFactory {
  const factory = yamux({
    // Links watch their peers themselves.
    enableKeepAlive: false,
    maxInboundStreams: PEER_LIMITS.streamsPerConnection,
    maxOutboundStreams: PEER_LIMITS.streamsPerConnection,
    maxStreamWindowSize: PEER_LIMITS.windowBytes,
  })(components);
  const create = factory.createStreamMuxer.bind(factory);
  factory.createStreamMuxer = (init) => guardMuxer(create, init);
  return factory;
}

function guardMuxer(create: (init: StreamMuxerInit) => StreamMuxer, init: StreamMuxerInit = {}): StreamMuxer {
  const muxer = create({ ...init, onIncomingStream: (stream) => init.onIncomingStream?.(guard(stream)) });
  const queue = muxer.source as typeof muxer.source & SendQueue;
  const checkUnclaimed = (): void => {
    if (unclaimedBytes(muxer.streams) > PEER_LIMITS.unclaimedBytes) throw new Error('It sends what nobody reads.');
  };
  const guard = (stream: Stream): Stream => {
    guardInflow(stream, checkUnclaimed);
    guardOutflow(stream, queue);
    return stream;
  };
  const [sink, newStream] = [muxer.sink.bind(muxer), muxer.newStream.bind(muxer)];
  muxer.sink = (source) => sink(wholeFrames(source, frameJudge(queue)));
  muxer.newStream = async (name) => guard(await newStream(name));
  return muxer;
}

/** yamux would gather a frame of any length, and answer any number of pings and new streams whether or not the peer reads. */
function frameJudge(queue: SendQueue): Measure {
  let callsLeft: number = PEER_LIMITS.callsAtOnce;
  let lastCallMs = performance.now();
  const takeCall = (): void => {
    const nowMs = performance.now();
    callsLeft = Math.min(PEER_LIMITS.callsAtOnce, callsLeft + (nowMs - lastCallMs) / PEER_LIMITS.callMs) - 1;
    lastCallMs = nowMs;
    if (callsLeft < 0) throw new Error('It sends too many pings or opens too many streams.');
  };
  return (bytes, start) => {
    if (start + HEADER_BYTES > bytes.length) return undefined;
    const type = bytes[start + 1];
    const dataBytes = type === TYPES.data ? bytes.readUInt32BE(start + 8) : 0;
    if (dataBytes > PEER_LIMITS.muxerFrameBytes) throw new Error('A frame is too long.');
    if (type === TYPES.ping || bytes.readUInt16BE(start + 2) & SYN) takeCall();
    // Data waits before it joins this queue, so only replies can have made it so long.
    if (queue.readableLength > 16 * PEER_LIMITS.muxerFrameBytes) throw new Error('It reads no replies.');
    return { prefix: 0, length: HEADER_BYTES + dataBytes };
  };
}
