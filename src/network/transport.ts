// Puts the guards of boundary/ into libp2p, from the socket up to yamux.
import './with-resolvers.js';
import { tcp } from '@libp2p/tcp';
import type { Libp2pOptions } from 'libp2p';
import { guardedNoise } from './boundary/noise.js';
import { guardSockets, handshakeGate } from './boundary/sockets.js';
import { guardedYamux } from './boundary/yamux.js';
import { PEER_LIMITS } from './limits.js';

/** How every connection is made, encrypted, multiplexed and bounded. */
export function transportOptions(): Omit<Libp2pOptions, 'services'> {
  return {
    transports: [tcp()],
    connectionGater: handshakeGate(),
    connectionProtector: guardSockets,
    connectionEncrypters: [guardedNoise],
    streamMuxers: [guardedYamux],
    // Links watch their peers themselves. libp2p's monitor would take a busy node for a dead one.
    connectionMonitor: { enabled: false },
    connectionManager: {
      maxConnections: PEER_LIMITS.connections,
      // Above the gate's limit, so that the gate decides who goes.
      maxIncomingPendingConnections: 2 * PEER_LIMITS.pendingConnections,
      // Above the limit on learnt addresses, so that those leave room for the given ones.
      maxParallelDials: 3 * PEER_LIMITS.learntDials,
      inboundUpgradeTimeout: PEER_LIMITS.handshakeMs,
      inboundConnectionThreshold: PEER_LIMITS.connectionsPerHostPerSecond,
    },
  };
}

/** Options for one dial. Its signal gives the handshake more time once the other side has taken the call. */
export function dialOptions(): { signal: AbortSignal; force: true; onProgress: (event: { type: string }) => void } {
  const controller = new AbortController();
  const abortAfter = (ms: number): NodeJS.Timeout => setTimeout(() => controller.abort(), ms).unref();
  const connecting = abortAfter(PEER_LIMITS.connectMs);
  const onProgress = ({ type }: { type: string }): void => {
    if (type !== 'upgrader:encrypt-outbound-connection') return;
    clearTimeout(connecting);
    abortAfter(PEER_LIMITS.handshakeMs);
  };
  return { signal: controller.signal, force: true, onProgress };
}
