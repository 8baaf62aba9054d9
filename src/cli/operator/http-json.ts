// On node:http, because `stipula status` must start at once and the global fetch is slow to load.
import { get as httpGet, type IncomingMessage } from 'node:http';

const LARGEST_ANSWER_BYTES = 16 * 1024 * 1024;

/** Throws a plain `Error` for anything but a 200 with JSON. */
export async function getJson(url: string, timeoutMs: number): Promise<unknown> {
  const get = url.startsWith('https:') ? (await import('node:https')).get : httpGet;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url, { agent: false, signal: AbortSignal.timeout(timeoutMs) }, resolve).on('error', reject);
  });
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((bytes += chunk.length) > LARGEST_ANSWER_BYTES) throw new Error('The answer is too large.');
  }
  if (response.statusCode !== 200) throw new Error(`The answer has status ${response.statusCode}.`);
  return JSON.parse(Buffer.concat(chunks).toString());
}
