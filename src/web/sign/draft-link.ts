// A draft travels in a link as #/drafts/v1.<message>/<signatures>, each as JSON in base64url.
import { base64urlnopad, utf8 } from '@scure/base';
import { readRequestFile, type RequestFile } from '../../client/request-file.js';
import { parseJson } from '../../protocol/encoding/json.js';
import type { Envelope } from '../../protocol/requests/request.js';
import { pageError } from '../error-codes.js';

const VERSION = 'v1.';

const encode = (value: unknown): string => base64urlnopad.encode(utf8.decode(JSON.stringify(value)));
const decode = (text: string): unknown => parseJson(utf8.encode(base64urlnopad.decode(text)));

/** It leaves the attachments out, because every node has them. */
export function draftLink({ message, signatures }: Envelope): string {
  return `#/drafts/${VERSION}${encode(message)}/${encode(signatures)}`;
}

export async function readDraftLink(message: string, signatures: string): Promise<RequestFile> {
  if (!message.startsWith(VERSION) && /^v\d+\./.test(message)) {
    throw pageError(
      'BAD_LINK',
      'A newer version made this link. Open it on a newer node, or ask for the draft as a file.',
    );
  }
  let envelope: unknown;
  try {
    envelope = { message: decode(message.slice(VERSION.length)), signatures: decode(signatures) };
  } catch {
    throw pageError('BAD_LINK', 'The link is incomplete or damaged. Ask for it again, or for the draft as a file.');
  }
  return readRequestFile(envelope);
}
