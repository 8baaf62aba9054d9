// This folder is a node's HTTP server: its routes, their OpenAPI description, and the web page's files.
// Promises: state that an answer shows is on the disk before it is sent, a refusal is `{error: {code, message}}`, and
// what a stranger can make it hold or do is bounded in limits.ts. There is no login.
// Relies on: the node to admit requests, and on routes to call `exchange.read` again after every `await`.
import { STATUS_CODES } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Log } from '../node/ports.js';
import type { NodeService } from '../node/service.js';
import { quote } from '../protocol/errors.js';
import { AllowedSites, type SiteLists } from './allowed-sites.js';
import { BodyReader } from './bodies.js';
import { serveRoutes, setStatus } from './dispatch.js';
import { API_ERRORS, apiError, failureOf } from './error-codes.js';
import { HEIGHT_HEADER, JSON_TYPE, type Api } from './exchange.js';
import { API_LIMITS } from './limits.js';
import { Metrics } from './metrics.js';
import { servePage } from './page.js';
import { Quotas } from './quotas.js';
import { RecentBlocks } from './recent-blocks.js';
import { SealTracer } from './seal-tracer.js';
import { Waiters } from './waiters.js';

export interface ApiOptions {
  node: NodeService;
  host: string;
  /** Zero takes a free one. */
  port: number;
  log: Log;
  p2pAddresses: () => string[];
  /** Whether each client has limits of its own. Those of the node as a whole always hold. */
  rateLimit: boolean;
  allowed?: SiteLists;
}

export interface RunningApi {
  url: string;
  /** Whoever waits for a receipt is told that it is pending. */
  close: () => Promise<void>;
}

const COMMON_HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
};

const PREFLIGHT_HEADERS = {
  'access-control-allow-methods': 'GET, POST',
  'access-control-allow-headers': '*',
  'access-control-max-age': '86400',
};

export async function startApi(options: ApiOptions): Promise<RunningApi> {
  const { node, host, port, log, p2pAddresses, rateLimit, allowed = {} } = options;
  const { store } = node;
  const quotas = new Quotas();
  const api: Api = {
    node,
    store,
    p2pAddresses,
    rateLimit,
    report(thrown, request) {
      const { status, error } = failureOf(thrown);
      api.metrics.countRefusal(error.code);
      // After the close, a long job may find the store gone.
      if (status === 500 && !api.waiters.isClosed)
        log.error({ err: thrown, route: request.routeOptions.url }, 'An HTTP request met a bug');
    },
    quotas,
    waiters: new Waiters(node),
    bodies: new BodyReader(),
    blocks: new RecentBlocks(store.archive),
    metrics: new Metrics(node, quotas),
    seals: new SealTracer(store),
  };
  const app = createApp(api, new AllowedSites(allowed, host));
  serveRoutes(app, api);
  servePage(app);
  const close = async (): Promise<void> => {
    api.waiters.close();
    api.metrics.close();
    await setImmediate();
    await app.close();
  };
  // What the waiters take to be on the disk must be there before anyone is told of it.
  await store
    .synced()
    .then(() => app.listen({ host, port }))
    .catch(async (error: unknown) => {
      await close();
      throw error;
    });
  return { url: urlOf(host, (app.server.address() as AddressInfo).port), close };
}

function createApp(api: Api, sites: AllowedSites): FastifyInstance {
  const headers = {
    ...COMMON_HEADERS,
    'access-control-expose-headers': 'stipula-height, stipula-chain, retry-after',
    'stipula-chain': api.store.chainId,
  };
  const stamp = (request: FastifyRequest, reply: FastifyReply): FastifyReply =>
    reply.headers(headers).headers(sites.headersFor(request.headers)).header(HEIGHT_HEADER, api.waiters.storedHeight);
  const refuse = (thrown: unknown, request: FastifyRequest, reply: FastifyReply): void => {
    // Asked here too, since the router refuses a broken path before any hook runs. Such a site learns nothing else.
    const shutOut = sites.refusalOf(request.headers);
    const { status, error } = failureOf(shutOut ?? thrown);
    api.report(shutOut ?? thrown, request);
    if (reply.sent) return;
    const stamped = shutOut ? reply.headers(COMMON_HEADERS) : stamp(request, reply);
    void setStatus(stamped, status).type(JSON_TYPE).send(JSON.stringify({ error }));
  };
  const app = fastify({
    requestTimeout: API_LIMITS.receiveMs,
    // Longer than any wait, so this ends only connections whose reader has stopped.
    connectionTimeout: 2 * API_LIMITS.waitSeconds * 1000 + API_LIMITS.stalledReaderMs,
    http: { headersTimeout: API_LIMITS.receiveMs, connectionsCheckingInterval: API_LIMITS.receiveMs / 6 },
    forceCloseConnections: true,
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1024 },
    frameworkErrors: refuse,
    clientErrorHandler: refuseUnreadable,
  });
  app.server.maxConnections = API_LIMITS.connections;
  app.addHook('onRequest', (request, reply, done) => {
    // Routes read their own bodies, whatever the type, even one that is no type at all.
    delete request.raw.headers['content-type'];
    const shutOut = sites.refusalOf(request.headers);
    if (shutOut) return refuse(shutOut, request, reply);
    void stamp(request, reply);
    if (request.method === 'OPTIONS') void reply.code(204).headers(PREFLIGHT_HEADERS).send();
    else done();
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.setErrorHandler(refuse);
  app.setNotFoundHandler((request, reply) => refuse(noRoute(app, request, reply), request, reply));
  return app;
}

function noRoute(app: FastifyInstance, request: FastifyRequest, reply: FastifyReply): Error {
  const [url = ''] = request.url.split('?');
  const allowed = (['GET', 'POST'] as const).find(
    (method) => method !== request.method && app.findRoute({ method, url }),
  );
  if (!allowed)
    return apiError('UNKNOWN_ROUTE', `There is nothing at ${quote(url)}. /openapi.json lists what there is.`);
  void reply.header('allow', allowed);
  return apiError('WRONG_METHOD', `${quote(url)} takes ${allowed}, not ${request.method}.`);
}

/** For what never became a request, so that even this refusal has the usual shape. */
function refuseUnreadable({ code }: NodeJS.ErrnoException, socket: Socket): void {
  const status = code === 'HPE_HEADER_OVERFLOW' ? 431 : code === 'ERR_HTTP_REQUEST_TIMEOUT' ? 408 : 400;
  const body = JSON.stringify({ error: { code: 'BAD_HTTP', message: `${API_ERRORS.BAD_HTTP} (${code})` } });
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: ${JSON_TYPE}`;
  if (socket.writable) socket.write(`${head}\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
  socket.destroy();
}

/** An address for all interfaces is not one to dial. */
function urlOf(host: string, port: number): string {
  const dialled = host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host;
  return `http://${isIPv6(dialled) ? `[${dialled}]` : dialled}:${port}`;
}
