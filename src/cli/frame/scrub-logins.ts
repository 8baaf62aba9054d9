// An error quotes the word at fault, which may be a node's URL that was typed in the wrong place.
import { splitUrls } from '../../client/connection/node-url.js';

/** After `name=` and a scheme, if any, and up to the last `@`. With no scheme, only a colon marks it as a login. */
const LOGIN = /^(?:[^=:]*=)?(?:\w+:\/\/|(?=[^\s:]*:))(.*@)/s;
/** How much of a login that has no password must be quoted, so that a plain word is not taken for it. */
const TOKEN_START = 16;

/** Gives the same JSON value, with the logins that are among `words` hidden in all its texts. */
export function scrubLogins<Value>(value: Value, words: string[]): Value {
  const patterns = words
    .flatMap(splitUrls)
    .flatMap((word) => LOGIN.exec(word)?.[1] ?? [])
    .map(patternOf);
  if (patterns.length === 0) return value;
  // The longest match wins, since two logins may begin alike.
  const scrub = (text: string): string =>
    patterns
      .flatMap((pattern) => text.match(pattern) ?? [])
      .sort((a, b) => b.length - a.length)
      .reduce((rest, found) => rest.replaceAll(found, 'USER:PASSWORD@'), text);
  return JSON.parse(JSON.stringify(value), (_, part: unknown) =>
    typeof part === 'string' ? scrub(part) : part,
  ) as Value;
}

/** A quotation may be cut short, escaped or in lower case, so all after the password's first character is optional. */
function patternOf(login: string): RegExp {
  const required = login.includes(':') ? login.indexOf(':') + 2 : TOKEN_START;
  const parts = login.split('').map((unit, at) => {
    const literal = `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return `(?:\\\\?${literal})${at < required ? '' : '?'}`;
  });
  return new RegExp(parts.join(''), 'gi');
}
