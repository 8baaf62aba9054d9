import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A TCP proxy on loopback to a peer's multiaddr. Nodes need `--no-discovery`, or they find the way around it. */
export async function startProxy(target: string) {
  const targetPort = Number(/\/tcp\/(\d+)/.exec(target)![1]);
  const sockets = new Set<Socket>();
  let state: 'open' | 'cut' | 'stalled' = 'open';

  function forward(from: Socket, to: Socket) {
    sockets.add(from.setNoDelay());
    from.on('data', (chunk) => state === 'open' && to.write(chunk));
    from.on('error', () => undefined);
    from.on('close', () => {
      sockets.delete(from);
      if (state !== 'stalled') to.destroy();
    });
  }
  const server = createServer((caller) => {
    if (state === 'cut') return void caller.destroy();
    const callee = connect(targetPort, '127.0.0.1');
    forward(caller, callee);
    forward(callee, caller);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');

  function hangUp(next: typeof state) {
    state = next;
    for (const socket of sockets) socket.destroy();
  }
  return {
    /** What to give to `--join`. */
    p2p: `/ip4/127.0.0.1/tcp/${(server.address() as AddressInfo).port}`,
    /** Hangs up, and refuses new connections. */
    cut: () => hangUp('cut'),
    /** Swallows all bytes and tells neither side, like a pulled cable. */
    stall: () => void (state = 'stalled'),
    heal: () => hangUp('open'),
    close() {
      hangUp('cut');
      server.close();
    },
  };
}
