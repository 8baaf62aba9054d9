// What an answer means that does not come from a node, which stamps its own with `Stipula-Chain`.
import type { ErrorBody } from '../../protocol/errors.js';
import { badAnswer, NodeFault, retryAfterMsOf } from './node-fault.js';
import type { NodeAddress } from './node-url.js';

export interface AnswerHead {
  /** Zero for a redirect in a browser, which hides the rest. */
  status: number;
  headers: { get(name: string): string | null | undefined };
}

const TRY_LATER: Readonly<Record<number, string>> = {
  429: 'has had too many requests',
  502: 'cannot reach its node',
  503: 'is overloaded, or its node is down',
  504: 'had no answer from its node in time',
};

export const WAIT_FOR_PROXY = "Try again later, or ask the node's operator.";

export function isRedirect({ status }: AnswerHead): boolean {
  return [0, 301, 302, 303, 307, 308].includes(status);
}

/** `body` is the answer's JSON, which is read only for a 403. */
export function proxyFault({ url, login }: NodeAddress, answer: AnswerHead, body?: unknown): NodeFault {
  const { status } = answer;
  // A node that shuts out a host name or a site says why, but does not tell it which chain this is.
  const { code = '', message: said } = (body as { error?: Partial<ErrorBody> } | undefined)?.error ?? {};
  if (status === 403 && ['HOST_NOT_ALLOWED', 'ORIGIN_NOT_ALLOWED'].includes(code)) {
    return new NodeFault('unfit', { code, message: `${url} forbids access (403). ${said}` }, { untouched: true });
  }
  const refusal = (message: string): NodeFault =>
    new NodeFault('unfit', { code: 'PROXY_REFUSED', message }, { untouched: true });
  // A 303 is the answer to a request that was acted on.
  if (isRedirect(answer)) return redirectFault(url, answer, { untouched: status !== 303 });
  if (TRY_LATER[status]) return tryLater(url, answer);
  if (status === 401 && login) return refusal(`${url} did not accept the login (401). Check the user and password.`);
  if (status === 401) {
    return refusal(
      `${url} asks for a login (401). Give it in the URL, as in ${url.replace('//', '//USER:PASSWORD@')}.`,
    );
  }
  if (status === 403) {
    return refusal(`${url} forbids access (403) to this ${login ? 'login or ' : ''}machine. Ask its operator.`);
  }
  if (status === 413) return refusal(`The proxy at ${url} takes no request of this size (413). Ask its operator.`);
  if (status < 500) return badAnswer(url, `is not a Stipula node${status === 200 ? '' : `: it answered ${status}`}`);
  const message = `No node answers at ${url}: a proxy answered with status ${status}.`;
  return new NodeFault('down', { code: 'NODE_UNREACHABLE', message }, { isFromProxy: true });
}

/** None of these shows that the request stopped at the proxy: even a 429 may stand in for the node's own answer. */
function tryLater(url: string, { status, headers }: AnswerHead): NodeFault {
  const retryAfterMs = retryAfterMsOf(headers);
  const asked = retryAfterMs > 0 ? `, and asks to wait ${Math.ceil(retryAfterMs / 1000)} s` : '';
  const message = `The proxy at ${url} ${TRY_LATER[status]} (${status})${asked}.`;
  const code = status === 429 ? 'RATE_LIMITED' : 'NODE_UNREACHABLE';
  return new NodeFault('busy', { code, message }, { retryAfterMs, isFromProxy: true, isProxyBusy: true });
}

export function redirectFault(url: string, { status, headers }: AnswerHead, facts: NodeFault['facts']): NodeFault {
  const location = headers.get('location');
  const target = location && URL.canParse(location, url) ? new URL(location, url) : undefined;
  // Without its login and query, which may hold secrets.
  const place = target && `${target.protocol}//${target.host}${target.pathname.replace(/\/v1\/.*/, '')}`;
  const where = `${status ? `(${status}) ` : ''}${place ? `to ${place.slice(0, 200)}` : 'elsewhere'}`;
  const message = `${url} redirects ${where}. If the node is there, give that URL instead.`;
  return new NodeFault('unfit', { code: 'REDIRECTED', message }, facts);
}
