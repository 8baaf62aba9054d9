// A node's URL may hold a login for the proxy before it. Only `nodeAt` reads that, and nothing prints it.
import { quote } from '../../protocol/errors.js';

export interface NodeAddress {
  /** Without the login, so that it is safe to show. */
  url: string;
  /** The header that carries the login, if there is one. */
  login?: { authorization: string };
}

/** Without a final slash, and with its login. `host:port` alone means HTTP. Undefined for a text that names no node. */
export function readNodeUrl(text: string): string | undefined {
  const whole = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(whole) && !text.startsWith('/') ? new URL(whole) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  // In `user:12/34@host` the parser sees the host `user`, which would be sent the rest of the password as a path.
  if (/:\/\/.*:.*[/\\?#].*@/s.test(whole)) return undefined;
  // In the list `user:password@one,name@two` it sees one login, which would be sent to `two`.
  if (/[\s,].*@/s.test(whole.trim())) return undefined;
  // A URL may give an IP address as one number, so a port typed alone would be some stranger's machine.
  const isGuessed = /^[\d.]+$/.test(url.hostname) && !whole.replace(/\/\/[^/]*@/, '//').includes(`//${url.hostname}`);
  url.search = url.hash = '';
  return isGuessed ? undefined : url.href.replace(/\/+$/, '');
}

/** For a URL that `readNodeUrl` gave. */
export function nodeAt(whole: string): NodeAddress {
  const { origin, pathname, username, password } = new URL(whole);
  const url = (origin + pathname).replace(/\/+$/, '');
  if (!username && !password) return { url };
  // Byte by byte, as `btoa` wants them. A percent sign that begins no escape stands for itself.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return { url, login: { authorization: `Basic ${btoa(bytes)}` } };
}

/** For any text that was meant as a URL, however malformed. The user's name goes too, since it may be a token. */
export function hideLogin(text: string): string {
  return text.replace(/^(\w+:\/\/)?.*@/s, '$1USER:PASSWORD@');
}

/**
 * Splits at every comma and space. But `a:1,b:2@c` may be two nodes, or one whose password has a comma, so a later URL
 * with a login needs its scheme. Without that the list stays whole, for `readNodeUrl` to refuse and `hideLogin` to hide.
 */
export function splitUrls(list: string): string[] {
  const urls = list.match(/[^\s,]+/g) ?? [];
  return urls.slice(1).some((url) => url.includes('@') && !/^https?:\/\//i.test(url)) ? [list] : urls;
}

export function whyNotNodeUrl(text: string): string {
  const advice = text.includes('@')
    ? ' In a login, write a comma as %2C, a space as %20, / as %2F, \\ as %5C, ? as %3F and # as %23.' +
      ' In a list, begin each URL with http:// or https://.'
    : '';
  return `${quote(hideLogin(text))} is not a node's URL. Write it as in http://127.0.0.1:7400.${advice}`;
}
