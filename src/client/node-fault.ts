import { messageOf, type ErrorBody } from '../protocol/errors.js';

/**
 * `down` did not answer, `busy` may do better later, and `unfit` is not asked again in this operation: it is on another
 * chain, lacks the history, or lied.
 */
export type FaultKind = 'down' | 'busy' | 'unfit';

/** Why one node was no help, where another may be. It never reaches the client's user. */
export class NodeFault extends Error {
  readonly code: string;

  constructor(
    readonly kind: FaultKind,
    { code, message }: ErrorBody,
    /** `untouched`: what was sent has certainly not been taken in. */
    readonly facts: { untouched?: boolean; retryAfterMs?: number } = {},
  ) {
    super(message);
    this.code = code;
  }
}

const NEVER_CONNECTED = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'UND_ERR_CONNECT_TIMEOUT']);

/** A browser does not say why a fetch failed, so there a request always counts as possibly delivered. */
export function connectionFault(url: string, error: unknown): NodeFault {
  const cause = (error instanceof Error && error.cause) || error;
  const code = String((cause as { code?: unknown } | undefined)?.code);
  const why = code === 'ECONNREFUSED' ? 'nothing listens there' : messageOf(cause) || code;
  return new NodeFault(
    'down',
    { code: 'NODE_UNREACHABLE', message: `No node answers at ${url}: ${why.replace(/\.$/, '')}.` },
    { untouched: NEVER_CONNECTED.has(code) || why === 'bad port' },
  );
}

export function badAnswer(url: string, what: string): NodeFault {
  return new NodeFault('unfit', { code: 'BAD_ANSWER', message: `${url} ${what}.` });
}
