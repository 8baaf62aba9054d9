// A firewall does not keep out a web site, whose scripts run in the browser of someone inside it. Such a script either
// calls the node openly, and the browser names its site in `Origin`, or points its site's own name at the node's address
// (DNS rebinding), and that name is in `Host`. Any other program sends what headers it likes, so this is no login.
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { quote, type StipulaError } from '../protocol/errors.js';
import { apiError } from './error-codes.js';

/** As `readAllowedOrigin` and `readAllowedHost` give them. A list that is absent or empty allows all. */
export interface SiteLists {
  origins?: readonly string[];
  hosts?: readonly string[];
}

const ALL = '*';
/** Adds nothing to what is always allowed, and so makes a list that allows only that. */
const SELF = 'self';

const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** As a browser writes it. Undefined for a text that is more or less than an origin. */
export function readAllowedOrigin(text: string): string | undefined {
  if (text === ALL || text === SELF) return text;
  const url = /^[a-z][a-z\d+.-]*:\/\/[^\s/\\?#@*]+\/?$/i.test(text) ? parseUrl(text) : undefined;
  // Not `url.origin`, which is "null" for the schemes of extensions and apps.
  return url?.host ? `${url.protocol}//${url.host}` : undefined;
}

/** Without any port: whoever owns a name owns it on every port. */
export function readAllowedHost(text: string): string | undefined {
  if (text === ALL) return text;
  // A URL would take a port that is typed alone for an IP address.
  return /^\d+$/.test(text) ? undefined : hostNameIn(isIP(text) === 6 ? `[${text}]` : text);
}

function hostNameIn(authority: string): string | undefined {
  const name = /[\s/\\?#@]/.test(authority) ? undefined : parseUrl(`http://${authority}`)?.hostname.replace(/\.$/, '');
  return name && /^([\w-]+(\.[\w-]+)*|\[.+\])$/.test(name) ? name : undefined;
}

const restricting = (list: readonly string[] = []): string[] | undefined =>
  list.length === 0 || list.includes(ALL) ? undefined : list.filter((item) => item !== SELF);

export class AllowedSites {
  private readonly origins: string[] | undefined;
  private readonly hosts: string[] | undefined;

  /** `ownHost` is where the server listens. */
  constructor({ origins, hosts }: SiteLists, ownHost: string) {
    this.origins = restricting(origins);
    this.hosts = restricting(hosts)?.concat('localhost', hostNameIn(ownHost) ?? []);
  }

  refusalOf(headers: IncomingHttpHeaders): StipulaError | undefined {
    const { host, origin } = headers;
    if (host && !this.allowsHost(host)) {
      const fact = `This node does not answer to the name ${quote(host)}.`;
      return apiError('HOST_NOT_ALLOWED', `${fact} Its operator can add the name to --allow-host.`);
    }
    if (origin !== undefined && this.origins && !this.origins.includes(origin) && !isFromOwnPage(origin, headers)) {
      const fact = `This node does not serve pages from ${quote(origin)}.`;
      return apiError('ORIGIN_NOT_ALLOWED', `${fact} Its operator can add the site to --allow-origin.`);
    }
    return undefined;
  }

  /** What lets a page read the answer to a request that was not refused. */
  headersFor({ origin }: IncomingHttpHeaders): Record<string, string> {
    if (!this.origins) return { 'access-control-allow-origin': ALL };
    return { vary: 'origin', ...(origin && { 'access-control-allow-origin': origin }) };
  }

  /** No site can point an IP address elsewhere, and health checks ask by address. */
  private allowsHost(host: string): boolean {
    if (!this.hosts) return true;
    const name = hostNameIn(host);
    return name !== undefined && (this.hosts.includes(name) || isIP(name.replace(/^\[|\]$/g, '')) !== 0);
  }
}

/** The browser's own word holds behind a proxy that rewrites `Host`, but it gives it only over HTTPS and on loopback. */
function isFromOwnPage(origin: string, { host, 'sec-fetch-site': site }: IncomingHttpHeaders): boolean {
  if (site !== undefined) return site === 'same-origin';
  const url = parseUrl(origin);
  return host !== undefined && !!url?.host && url.host === parseUrl(`${url.protocol}//${host}`)?.host;
}
