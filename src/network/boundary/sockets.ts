import type { ConnectionGater, ConnectionProtector, MultiaddrConnection } from '@libp2p/interface';
import { PEER_LIMITS } from '../limits.js';
import { boundNegotiation } from './negotiation.js';

type Caller = Pick<MultiaddrConnection, 'remoteAddr' | 'abort'>;

/** libp2p's hook for private networks, which sees each socket before a byte is read, whoever dialled. */
export function guardSockets(): ConnectionProtector {
  return {
    protect(socket) {
      const sink = socket.sink.bind(socket);
      const source = boundNegotiation(socket.source, () => socket.timeline.upgraded !== undefined);
      socket.source = source as MultiaddrConnection['source'];
      // When yamux gives up on a peer it only closes its own half, and the peer could keep the connection's place.
      socket.sink = (chunks) => Promise.resolve(sink(chunks)).finally(() => socket.abort(new Error('It has ended.')));
      return Promise.resolve(socket);
    },
  };
}

/** libp2p turns a caller away when too many handshakes are open, so a few silent sockets would keep everyone out. */
export function handshakeGate(): ConnectionGater {
  let open: MultiaddrConnection[] = [];
  return {
    denyInboundConnection(socket) {
      open = [...open, socket].filter(({ timeline }) => (timeline.upgraded ?? timeline.close) === undefined);
      makeRoom(open, PEER_LIMITS.pendingConnections);
      return false;
    },
  };
}

/** Where one too many has come, hangs up on the oldest from the host that has most. They are given oldest first. */
export function makeRoom(callers: Caller[], most: number): void {
  if (callers.length <= most) return;
  const byHost = new Map<string, Caller[]>();
  for (const caller of callers) {
    const host = caller.remoteAddr.toString().split('/tcp/', 1).join();
    byHost.set(host, [...(byHost.get(host) ?? []), caller]);
  }
  const [busiest] = [...byHost.values()].toSorted((a, b) => b.length - a.length);
  busiest?.[0]?.abort(new Error('A newer caller needs its place.'));
}
