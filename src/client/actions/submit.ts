import type { Receipt } from '../../protocol/blocks/entries.js';
import { messageOf, StipulaError } from '../../protocol/errors.js';
import { isHash, type Hash } from '../../protocol/encoding/hash.js';
import { requestId, type Action, type Envelope } from '../../protocol/requests/request.js';
import type { RequestStatus } from '../../shapes/entries.js';
import type { Connection } from '../connection/connection.js';
import { FailedError, OutcomeUnknownError, RefusedError } from '../errors.js';
import { badAnswer, NodeFault } from '../connection/node-fault.js';
import type { NodeLink } from '../connection/node-link.js';
import type { Attachments } from '../request-file.js';
import { signRequest, type Signer } from '../signer.js';
import { DIRECT_EXPIRY_MS, prepare, type MessageOptions } from './prepare.js';
import { checkIdentity, idInPath } from './queries.js';

export interface WaitOptions {
  /** How long to wait for the receipt. The default is the client's. */
  timeoutMs?: number;
}

export type SendOptions = MessageOptions & WaitOptions;

/** Prepares, signs and submits. */
export async function perform(
  connection: Connection,
  action: Action,
  signers: readonly Signer[],
  { expiresInMs = DIRECT_EXPIRY_MS, nonce, timeoutMs }: SendOptions,
  attachments?: Attachments,
): Promise<Receipt> {
  let request = await prepare(connection, { action, expiresInMs, nonce }, attachments);
  for (const signer of signers) request = await signRequest(request, signer);
  return submit(connection, request, { timeoutMs });
}

/**
 * Sends a signed request, through one node after another if need be, until it has a receipt. A request takes effect
 * once however often it is sent.
 *
 * @example
 * const receipt = await client.submit(await signRequest(request, signer));
 */
export async function submit(connection: Connection, request: Envelope, options: WaitOptions = {}): Promise<Receipt> {
  const id = requestId(request.message);
  const receipt = await deliver(connection, request, options, (node, status) =>
    receiptIn(connection, node, id, status),
  );
  return applied(receipt);
}

/** Hands a signed request to a node, and gives its id without waiting for a block. */
export function send(connection: Connection, request: Envelope): Promise<Hash> {
  return deliver(connection, request, { wait: 0 }, () => requestId(request.message));
}

/**
 * Waits for the receipt of a request that was sent before, also if no node has heard of it yet.
 *
 * @example
 * const receipt = await client.wait(error.requestId, { timeoutMs: 120_000 });
 */
export async function wait(connection: Connection, id: string, { timeoutMs }: WaitOptions = {}): Promise<Receipt> {
  const wholeId = isHash(id) ? id : (await getRequest(connection, id)).request_id;
  const ask = async (node: NodeLink): Promise<Receipt> => {
    const status = await node
      .ask<RequestStatus>(`/v1/requests/${wholeId}`, { query: { wait: node.waitSeconds } })
      .catch((error: unknown) => {
        throw error instanceof RefusedError
          ? new NodeFault('busy', { code: 'TIMEOUT', message: error.message })
          : error;
      });
    return receiptIn(connection, node, wholeId, status);
  };
  const receipt = await connection.withAnyNode(ask, { timeoutMs, insist: () => true }).catch((error: unknown) => {
    throw unknownOutcome(wholeId, error);
  });
  return applied(receipt);
}

export function getRequest(connection: Connection, id: string): Promise<RequestStatus> {
  return connection.withAnyNode(async (node) => {
    const status = await node.ask<RequestStatus>(`/v1/requests/${idInPath(id)}`);
    await node.vouch(() => checkIdentity(status.request_id, id));
    const isReceipt = !['pending', 'expired', 'included'].includes(status.status);
    return isReceipt ? receiptIn(connection, node, status.request_id, status) : status;
  });
}

/** A refusal is final only while no node can have taken the request. After that, only the request's status counts. */
async function deliver<Result>(
  connection: Connection,
  { message, signatures }: Envelope,
  { timeoutMs, wait }: WaitOptions & { wait?: 0 },
  conclude: (node: NodeLink, status: RequestStatus) => Result | Promise<Result>,
): Promise<Result> {
  const id = requestId(message);
  let mayBeTaken = false;
  const offer = async (node: NodeLink): Promise<Result> => {
    const question = { body: { message, signatures }, anyHeight: true, query: { wait: wait ?? node.waitSeconds } };
    const status = await node.ask<RequestStatus>('/v1/requests', question).catch((error: unknown) => {
      mayBeTaken ||= error instanceof NodeFault ? !error.facts.untouched : !(error instanceof RefusedError);
      if (!(error instanceof RefusedError && mayBeTaken)) throw error;
      return node.ask<RequestStatus>(`/v1/requests/${id}`, { anyHeight: true }).catch((fault: unknown) => {
        throw fault instanceof NodeFault && fault.kind === 'busy' ? fault : new NodeFault('unfit', error);
      });
    });
    mayBeTaken = true;
    return conclude(node, status);
  };
  return connection.withAnyNode(offer, { timeoutMs, insist: () => mayBeTaken }).catch((error: unknown) => {
    throw mayBeTaken ? unknownOutcome(id, error) : error;
  });
}

class Expired extends RefusedError {}

async function receiptIn(connection: Connection, node: NodeLink, id: Hash, status: RequestStatus): Promise<Receipt> {
  switch (status.request_id === id ? status.status : undefined) {
    case 'applied':
    case 'failed':
      if (connection.verifies) return (await connection.proofs()).receipt(node, id);
      connection.seen.prove((status as Receipt).height);
      return status as Receipt;
    case 'pending':
      throw new NodeFault('busy', { code: 'TIMEOUT', message: 'It is still pending.' });
    case 'expired':
      throw new Expired('EXPIRED', `Request ${id} expired before it was in a block. Write and sign a new one.`);
    case 'included':
      throw new NodeFault('unfit', {
        code: 'HISTORY_UNAVAILABLE',
        message: `It is in a block from before ${node.url} joined. Ask a node that has the whole history.`,
      });
    default:
      throw badAnswer(node.url, `gave no status of request ${id}`);
  }
}

/** Whatever went wrong, even in the client itself, the caller needs the id. */
function unknownOutcome(id: Hash, error: unknown): Error {
  if (error instanceof Expired) return error;
  const cause =
    error instanceof StipulaError ? error : new StipulaError('CLIENT_FAULT', messageOf(error), { cause: error });
  return new OutcomeUnknownError(id, cause);
}

function applied(receipt: Receipt): Receipt {
  if (receipt.status === 'failed') throw new FailedError(receipt);
  return receipt;
}
