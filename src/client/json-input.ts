import { parseJson } from '../protocol/encoding/json.js';
import { decodeText } from '../protocol/words/text.js';

/** A file's JSON, whether it comes as bytes, as text that an editor saved, or already parsed. */
export function jsonOf(file: unknown): unknown {
  if (file instanceof Uint8Array) return parseJson(decodeText(file));
  return typeof file === 'string' ? parseJson(file.replace(/^\uFEFF/, '')) : file;
}
