// Text on its way in from a user's file, and on its way out to a terminal.

/** Bytes 0x80 to 0x9F of Windows-1252. Some versions of Node read that label as Latin-1, which has controls there. */
const WINDOWS_1252_HIGH = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';
const SNIFFED_BYTES = 4096;

/**
 * A file as an editor saved it: UTF-8, UTF-16 or UTF-32 with a byte-order mark, UTF-8 or UTF-16 without one, and
 * Windows-1252 where it is none of those. The result is well formed, has no mark, and ends its lines with `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  return plainLines(decode(bytes));
}

/** What `decodeText` does after decoding, for text that comes as a string. */
export function plainLines(text: string): string {
  // A CRLF file that was converted twice ends its lines with CR CR LF.
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r\r?\n|\r/g, '\n')
    .replace(/\p{Cs}/gu, '\uFFFD');
}

function decode(bytes: Uint8Array): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  if (startsWith(0xff, 0xfe)) return new TextDecoder('utf-16le').decode(bytes);
  if (startsWith(0xfe, 0xff)) return new TextDecoder('utf-16be').decode(bytes);
  if (startsWith(0xef, 0xbb, 0xbf)) return new TextDecoder().decode(bytes);
  const utf16 = unmarkedUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return damagedUtf8(bytes) ?? decodeWindows1252(bytes);
  }
}

/** One stray byte must not garble every accent of a UTF-8 file. Windows-1252 is valid UTF-8 only here and there. */
function damagedUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(/[\u0080-\uFFFC]/g) > count(/\uFFFD/g) ? text : undefined;
}

/** No other encoding of text has zero bytes. In UTF-16 each ASCII character has one, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  const zerosAt = (side: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const [first, second] = [zerosAt(0), zerosAt(1)];
  // A stray zero byte in another encoding is not enough.
  if (Math.abs(first - second) * 32 <= sample.length) return undefined;
  return second > first ? 'utf-16le' : 'utf-16be';
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const point = offset + 4 <= bytes.length ? view.getUint32(offset, littleEndian) : Infinity;
    const isCharacter = point < 0xd800 || (point > 0xdfff && point <= 0x10ffff);
    text += isCharacter ? String.fromCodePoint(point) : '\uFFFD';
  }
  return text;
}

function decodeWindows1252(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += WINDOWS_1252_HIGH[byte - 0x80] ?? String.fromCharCode(byte);
  return text;
}

/** Controls, line and paragraph separators, marks that reorder text, invisible characters, and half a surrogate pair. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u061C\u200B\u200E\u200F\u2028-\u202E\u2060-\u2069\uFEFF\u{E0000}-\u{E007F}]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** A stranger's text as one line that cannot move the cursor, recolour or reorder a terminal or log. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => SHORT_ESCAPES[character] ?? escaped(character));
}

/** As `printable`, for text whose line breaks and tabs are part of it, such as a contract's source. */
export function printableLines(text: string): string {
  return text.replace(UNPRINTABLE, (character) => ('\n\t'.includes(character) ? character : escaped(character)));
}

function escaped(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16);
  return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, '0')}`;
}
