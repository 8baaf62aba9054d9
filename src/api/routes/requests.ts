import * as z from 'zod';
import { dryRun } from '../../ledger/dry-run.js';
import { checkChain, readRequest } from '../../protocol/requests/request-checks.js';
import { ACTION_NAMES } from '../../protocol/requests/action-names.js';
import { hashSchema } from '../../protocol/encoding/schemas.js';
import { apiError } from '../error-codes.js';
import { notInArchive, wholeRequestId } from '../ids.js';
import { API_LIMITS } from '../limits.js';
import { idParameter, waitParameter } from '../parameters.js';
import { route } from '../route.js';
import { errorBody, firing, receipt, requestStatus } from '../../shapes/entries.js';
import { request } from '../../shapes/proofs.js';
import { readAt } from '../../shapes/views.js';
import { Submission, refuseUnread } from '../submission.js';

const refusal = z.object({ request_id: hashSchema.optional(), error: errorBody });

const submit = route({
  method: 'POST',
  path: '/v1/requests',
  name: 'submit',
  summary: 'Send a signed request, or an array of them',
  description:
    'Sending a request again is safe, and gives the same receipt. An array is answered by an array in the same order, ' +
    'in which a request that is refused has an `error` and no `status`.',
  parameters: { wait: waitParameter },
  body: z.union([request, z.array(request).max(API_LIMITS.batchRequests)]),
  answer: z.union([requestStatus, z.array(z.union([requestStatus, refusal]))]),
  also: { 202: 'Taken, and still pending. Of an array, at least one is.' },
  stateless: true,
  screen: refuseUnread,
  handle(exchange, { wait }) {
    const { body, api, client } = exchange;
    const count = Array.isArray(body) ? body.length : 1;
    if (count > API_LIMITS.batchRequests) {
      throw apiError('BATCH_TOO_LARGE', `An array may hold ${API_LIMITS.batchRequests} requests, not ${count}.`);
    }
    if (count > 1) api.quotas.charge(client, count - 1);
    const submission = new Submission(exchange);
    if (wait === 0) return submission.answer(wait);
    // Whatever refuses the whole must come before anything is taken in.
    if (api.waiters.receiptsAwaited + count > API_LIMITS.waitedReceipts) {
      throw apiError('NODE_BUSY', 'Too many receipts are being waited for. Send it without `wait`.');
    }
    return api.quotas.waiting.during(client, () => submission.answer(wait));
  },
});

const getRequest = route({
  path: '/v1/requests/:id',
  name: 'getRequest',
  summary: 'Where a request stands: pending, expired, or its receipt',
  parameters: { id: idParameter, wait: waitParameter },
  answer: requestStatus,
  async handle(exchange, { id: prefix, wait }) {
    const { node, store, quotas, waiters } = exchange.api;
    const id = await wholeRequestId(store, prefix);
    if (wait > 0 && (node.statusOf(id)?.status ?? 'pending') === 'pending') {
      const patience = exchange.wait(wait, () => node.statusOf(id)?.status === 'expired');
      await quotas.waiting.during(exchange.client, () => waiters.receipts([id], patience));
    }
    exchange.stampStoredHeight();
    const status = node.statusOf(id);
    if (status) return status;
    throw apiError('UNKNOWN_REQUEST', `This node has not heard of request ${id}. Sending it again is safe.`);
  },
});

const getSignedRequest = route({
  path: '/v1/requests/:id/signed',
  name: 'getSignedRequest',
  summary: 'A request that is in a block, as it was signed',
  parameters: { id: idParameter },
  answer: request,
  async handle({ api: { store } }, { id: prefix }) {
    const id = await wholeRequestId(store, prefix);
    const envelope = store.archive.envelope(id);
    if (envelope) return envelope;
    throw notInArchive(store, id);
  },
});

const simulate = route({
  method: 'POST',
  path: '/v1/simulate',
  name: 'simulate',
  summary: 'What a request would do, alone in the next block',
  description:
    'Nothing is kept. It needs no signature, and `chain_id`, `nonce` and `expires` may be left out. Expiry and ' +
    "membership are not checked. The receipt's `status`, `effects`, `state` and `error` are repeated at the top.",
  parameters: {},
  body: request,
  answer: receipt
    .pick({ status: true, effects: true, state: true, error: true })
    .extend({ receipt, firings: z.array(firing), ...readAt }),
  costly: true,
  handle(exchange) {
    const { node, store } = exchange.api;
    const { state, height } = exchange.read();
    const time = node.timeMs();
    const request = readRequest(withDefaults(exchange.body, { chain_id: store.chainId, nonce: '', expires: time }));
    checkChain(request, store.chainId);
    const run = dryRun(state, store.genesis, { height: height + 1, time }, request);
    const { status, effects, error } = run.receipt;
    return { status, effects, state: run.receipt.state, error, ...run, height };
  },
});

/** It also takes a message that is not in an envelope. */
function withDefaults(body: unknown, defaults: object): unknown {
  if (typeof body !== 'object' || body === null) return body;
  if (ACTION_NAMES.some((name) => name in body)) return { message: { ...defaults, ...body } };
  const { message } = body as { message?: unknown };
  return typeof message === 'object' ? { ...body, message: { ...defaults, ...message } } : body;
}

export const REQUEST_ROUTES = [submit, getRequest, getSignedRequest, simulate];
