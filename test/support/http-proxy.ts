// A node as a client may meet one: lagging, lying, or gone in the middle of an answer.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Answer {
  status: number;
  headers: Record<string, string>;
  body: unknown;
}

export interface Passing {
  method: string;
  url: URL;
  /** Asks the real node. */
  forward: () => Promise<Answer>;
  response: ServerResponse;
}

/** `handle` gives the answer to send, or nothing if it has dealt with the response itself. */
export async function httpProxy(target: string, handle: (passing: Passing) => Promise<Answer | void> | Answer | void) {
  const asked: string[] = [];
  const server = createServer(async (request, response) => {
    const chunks = await request.toArray();
    const [method, url] = [request.method, new URL(request.url, target)];
    asked.push(`${method} ${request.url}`);
    const forward = async () => {
      const real = await fetch(url, { method, body: method === 'POST' ? Buffer.concat(chunks) : undefined });
      const headers = [...real.headers].filter(([name]) => name.startsWith('stipula-') || name === 'retry-after');
      return { status: real.status, headers: Object.fromEntries(headers), body: await real.json() };
    };
    const answer = await handle({ method, url, forward, response });
    if (answer) response.writeHead(answer.status, answer.headers).end(JSON.stringify(answer.body));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  server.on('connection', (socket) => socket.unref());
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    asked,
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

/** Passes everything on, and changes the successful answers whose path holds `part`. */
export const lyingProxy = (target: string, part: string, change: (body) => unknown) =>
  httpProxy(target, async ({ url, forward }) => {
    const answer = await forward();
    if (url.pathname.includes(part) && answer.status < 300) change(answer.body);
    return answer;
  });

/** The URL of a port that was this test's a moment ago. */
export async function closedPort() {
  const proxy = await httpProxy('http://127.0.0.1', () => undefined);
  await proxy.close();
  return proxy.url;
}
