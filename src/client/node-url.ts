/** Without a final slash. `host:port` alone means HTTP. Undefined for a text that names no node. */
export function readNodeUrl(text: string): string | undefined {
  const whole = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(whole) && !text.startsWith('/') ? new URL(whole) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) return undefined;
  // A URL may give an IP address as one number, so a port typed alone would be some stranger's machine.
  const isGuessed = /^[\d.]+$/.test(url.hostname) && !whole.includes(`//${url.hostname}`);
  return isGuessed ? undefined : (url.origin + url.pathname).replace(/\/+$/, '');
}
