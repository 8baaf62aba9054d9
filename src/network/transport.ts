import './with-resolvers.js';
import { noise } from '@chainsafe/libp2p-noise';
import { yamux } from '@chainsafe/libp2p-yamux';
import { tcp } from '@libp2p/tcp';
import type { Libp2pOptions } from 'libp2p';
import { PEER_LIMITS } from './limits.js';

/** How every connection is made, encrypted, multiplexed and bounded. */
export function transportOptions(): Omit<Libp2pOptions, 'services'> {
  const streams = PEER_LIMITS.streamsPerConnection;
  return {
    transports: [tcp()],
    connectionEncrypters: [noise()],
    // Links watch their peers themselves. libp2p's monitor would take a busy node for a dead one.
    streamMuxers: [yamux({ enableKeepAlive: false, maxInboundStreams: streams, maxOutboundStreams: streams })],
    connectionMonitor: { enabled: false },
    connectionManager: {
      maxConnections: PEER_LIMITS.connections,
      maxIncomingPendingConnections: PEER_LIMITS.pendingConnections,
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
