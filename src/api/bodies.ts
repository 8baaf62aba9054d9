import type { IncomingMessage } from 'node:http';
import { protocolError } from '../protocol/error-codes.js';
import { quote } from '../protocol/errors.js';
import { parseJson } from '../protocol/encoding/json.js';
import { decodeText } from '../protocol/words/text.js';
import { apiError } from './error-codes.js';
import { API_LIMITS } from './limits.js';

const tooLarge = (): Error => apiError('BODY_TOO_LARGE', `A body may have ${API_LIMITS.bodyBytes} bytes at most.`);

/** Every body is read as JSON, whatever type it claims to be: `curl -d @file` calls it a form. */
export function jsonIn(body: Buffer): unknown {
  const text = decodeText(body);
  try {
    return parseJson(text);
  } catch (error) {
    if (/^\s*[[{]/.test(text)) throw error;
    const cause = text === '' ? 'The body is empty.' : `The body starts with ${quote(text)}.`;
    throw protocolError('INVALID_JSON', `${cause} Send the request itself, as JSON: curl -d @request.json URL.`);
  }
}

export class BodyReader {
  private bufferedBytes = 0;

  /** The rest of a refused body is read and dropped, because a sender that is cut off never sees why. */
  read(incoming: IncomingMessage): Promise<Buffer> {
    if (Number(incoming.headers['content-length']) > API_LIMITS.bodyBytes) return Promise.reject(tooLarge());
    return new Promise((resolve, reject) => {
      let chunks: Buffer[] | undefined = [];
      let length = 0;
      const finish = (error?: Error): void => {
        if (!chunks) return;
        this.bufferedBytes -= length;
        if (error) reject(error);
        else resolve(Buffer.concat(chunks, length));
        chunks = undefined;
      };
      const brokenOff = (): void => chunks && finish(apiError('BAD_HTTP', 'The body broke off.'));
      incoming.on('data', (chunk: Buffer) => {
        if (!chunks) return;
        chunks.push(chunk);
        length += chunk.length;
        this.bufferedBytes += chunk.length;
        if (length > API_LIMITS.bodyBytes) finish(tooLarge());
        else if (this.bufferedBytes > API_LIMITS.bufferedBytes) {
          finish(apiError('NODE_BUSY', 'This node is receiving too much at once.'));
        }
      });
      incoming.on('end', finish).on('close', brokenOff);
      if (incoming.destroyed) brokenOff();
    });
  }
}
