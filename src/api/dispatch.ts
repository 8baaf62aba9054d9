// The way from an HTTP request to a route's handler and back.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { nodeError } from '../node/error-codes.js';
import { quote } from '../protocol/errors.js';
import { parseWith } from '../protocol/encoding/schemas.js';
import { apiError } from './error-codes.js';
import { Exchange, JSON_TYPE, type Api } from './exchange.js';
import { API_LIMITS } from './limits.js';
import { withDescription } from './openapi.js';
import { heightParameters } from './parameters.js';
import { isInPath, TextAnswer, type Route } from './route.js';
import { ACCOUNT_ROUTES } from './routes/accounts.js';
import { CHAIN_ROUTES } from './routes/chain.js';
import { EVENT_ROUTES } from './routes/events.js';
import { GOVERNANCE_ROUTES } from './routes/governance.js';
import { LEDGER_ROUTES } from './routes/ledger.js';
import { PROOF_ROUTES } from './routes/proofs.js';
import { REQUEST_ROUTES } from './routes/requests.js';

export const ROUTES = withDescription([
  ...REQUEST_ROUTES,
  ...LEDGER_ROUTES,
  ...ACCOUNT_ROUTES,
  ...EVENT_ROUTES,
  ...PROOF_ROUTES,
  ...GOVERNANCE_ROUTES,
  ...CHAIN_ROUTES,
]);

export function serveRoutes(app: FastifyInstance, api: Api): void {
  for (const route of ROUTES) {
    const schema = z.object({ ...route.parameters, ...heightParameters });
    const inQuery = Object.keys(schema.shape).filter((name) => !isInPath(route, name));
    const handler = async (request: FastifyRequest, reply: FastifyReply): Promise<string | undefined> => {
      const exchange = new Exchange(api, request, reply);
      api.quotas.charge(exchange.client, route.costly ? API_LIMITS.rate.costly : 1);
      checkQuery(request.query as object, inQuery);
      const given = parseWith(
        schema,
        { ...(request.query as object), ...(request.params as object) },
        'INVALID_PARAMETER',
        'The URL',
      );
      const answer = await run(route, exchange, given);
      if (answer === undefined) return undefined;
      await exchange.stored();
      const { text, status } = answer instanceof TextAnswer ? answer : new TextAnswer(JSON.stringify(answer));
      exchange.holdUntilSent(text.length);
      setStatus(reply, status).type(route.contentType ?? JSON_TYPE);
      api.metrics.countAnswer(route.name, status, performance.now() - exchange.startedAt);
      return text;
    };
    // HEAD on an endless stream would never end.
    app.route({
      method: route.method ?? 'GET',
      url: route.path,
      handler,
      exposeHeadRoute: route.name !== 'followEvents',
    });
  }
}

/** A misspelt filter would silently let everything through. */
function checkQuery(query: object, known: readonly string[]): void {
  for (const [name, value] of Object.entries(query)) {
    if (!known.includes(name)) {
      throw apiError('INVALID_PARAMETER', `This route has no parameter ${quote(name)}. It takes ${known.join(', ')}.`);
    }
    if (Array.isArray(value)) throw apiError('INVALID_PARAMETER', `Give the parameter ${name} only once.`);
  }
}

export function setStatus(reply: FastifyReply, status: number): FastifyReply {
  return status === 429 || status === 503 ? reply.code(status).header('retry-after', 1) : reply.code(status);
}

async function run(
  route: Route,
  exchange: Exchange,
  given: z.output<z.ZodObject<typeof heightParameters>>,
): Promise<unknown> {
  const { api } = exchange;
  const { min_height, height_wait } = given;
  if (min_height) await exchange.reach(min_height, height_wait);
  if (route.body) await exchange.receive(route.screen);
  if (api.waiters.isClosed) throw nodeError('NODE_STOPPED');
  if (api.quotas.unsentLength >= API_LIMITS.unsentLength && route.costly) {
    throw apiError('NODE_BUSY', 'Too many large answers are waiting for their readers.');
  }
  if (route.stateless) exchange.stampStoredHeight();
  else exchange.read();
  const handle = (): unknown => route.handle(exchange, given);
  return route.costly ? api.quotas.timed(exchange.client, handle) : handle();
}
