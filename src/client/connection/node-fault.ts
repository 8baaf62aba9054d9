import { messageOf, type ErrorBody } from '../../protocol/errors.js';

/**
 * `down` did not answer, `busy` may do better later, and `unfit` is not asked again in this operation: it is on another
 * chain, lacks the history, or lied.
 */
export type FaultKind = 'down' | 'busy' | 'unfit';

/** Why one node was no help, where another may be. It never reaches the client's user. */
export class NodeFault extends Error {
  readonly code: string;
  /** When the node may be asked again, by `performance.now`. */
  readonly notBefore: number;

  constructor(
    readonly kind: FaultKind,
    { code, message }: ErrorBody,
    /** `untouched`: what was sent has certainly not been taken in. */
    readonly facts: { untouched?: boolean; retryAfterMs?: number; isFromProxy?: boolean; isProxyBusy?: boolean } = {},
  ) {
    super(message);
    this.code = code;
    this.notBefore = performance.now() + (facts.retryAfterMs ?? 0);
  }
}

const NEVER_CONNECTED = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'UND_ERR_CONNECT_TIMEOUT']);

/** OpenSSL's codes for a certificate that no known authority signed, and for any that it does not accept. */
const UNKNOWN_AUTHORITY = /SELF_SIGNED|UNABLE_TO_GET_ISSUER|UNABLE_TO_VERIFY_LEAF/;
const BAD_CERTIFICATE = /^(CERT_|ERR_TLS_CERT_|INVALID_CA$|INVALID_PURPOSE$)/;

/** A browser does not say why a fetch failed, so there a request always counts as possibly delivered. */
export function connectionFault(url: string, error: unknown): NodeFault {
  const cause = (error instanceof Error && error.cause) || error;
  const code = String((cause as { code?: unknown } | undefined)?.code);
  const said = (messageOf(cause) || code).replace(/[.:\s]+$/, '');
  if (UNKNOWN_AUTHORITY.test(code) || BAD_CERTIFICATE.test(code)) {
    const advice = UNKNOWN_AUTHORITY.test(code)
      ? " If its operator gave you the authority's certificate, name that file in NODE_EXTRA_CA_CERTS."
      : '';
    const message = `The TLS certificate of ${url} is not trusted: ${said}.${advice}`;
    return new NodeFault('unfit', { code: 'UNTRUSTED_CERTIFICATE', message }, { untouched: true });
  }
  const isPlain = /wrong version number|packet length too long/.test(said);
  const why = code === 'ECONNREFUSED' ? 'nothing listens there' : isPlain ? 'that port does not speak TLS' : said;
  return new NodeFault(
    'down',
    { code: 'NODE_UNREACHABLE', message: `No node answers at ${url}: ${why}.` },
    { untouched: NEVER_CONNECTED.has(code) || why === 'bad port' },
  );
}

/** `Retry-After` gives seconds or a date. A date is read against the answer's own, since clocks differ. */
export function retryAfterMsOf(headers: { get(name: string): string | null | undefined }): number {
  const text = headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return 1000 * Number(text);
  return Math.max(0, Date.parse(text) - (Date.parse(headers.get('date') ?? '') || Date.now())) || 0;
}

export function badAnswer(url: string, what: string): NodeFault {
  return new NodeFault('unfit', { code: 'BAD_ANSWER', message: `${url} ${what}.` });
}
