// On node:http, because `stipula status` must start at once and the global fetch is slow to load.
import { get as httpGet, type IncomingMessage } from 'node:http';
import { pastBusyProxy } from '../client/connection/backoff.js';
import { badAnswer, connectionFault, type NodeFault } from '../client/connection/node-fault.js';
import { nodeAt, type NodeAddress } from '../client/connection/node-url.js';
import { proxyFault } from '../client/connection/proxy-fault.js';
import type { ErrorBody } from '../protocol/errors.js';

const LARGEST_ANSWER_BYTES = 16 * 1024 * 1024;

/** Waits out a busy proxy. Throws a `NodeFault` for anything but a 200 with JSON. `node` may hold a login. */
export function getJson(node: string, path: string, timeoutMs: number): Promise<unknown> {
  const deadline = performance.now() + timeoutMs;
  return pastBusyProxy(() => getJsonOnce(node, path, deadline - performance.now()), deadline);
}

export async function getJsonOnce(node: string, path: string, timeoutMs: number): Promise<unknown> {
  const address = nodeAt(node);
  const signal = AbortSignal.timeout(Math.max(1, Math.ceil(timeoutMs)));
  const { response, text } = await download(address, path, signal).catch((error: unknown) => {
    throw connectionFault(address.url, signal.aborted ? 'it did not answer in time' : error);
  });
  const body = parsed(text);
  if (response.statusCode !== 200) throw faultIn(address, response, body);
  if (body === undefined) throw badAnswer(address.url, 'is not a Stipula node');
  return body;
}

async function download(
  { url, login }: NodeAddress,
  path: string,
  signal: AbortSignal,
): Promise<{ response: IncomingMessage; text: string }> {
  const get = url.startsWith('https:') ? (await import('node:https')).get : httpGet;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url + path, { agent: false, headers: login, signal }, resolve).on('error', reject);
  });
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((bytes += chunk.length) > LARGEST_ANSWER_BYTES) throw new Error('its answer is too large');
  }
  return { response, text: Buffer.concat(chunks).toString() };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function faultIn(address: NodeAddress, { statusCode = 500, headers }: IncomingMessage, body: unknown): NodeFault {
  const get = (name: string): string | undefined => headers[name]?.toString();
  if (!get('stipula-chain')) return proxyFault(address, { status: statusCode, headers: { get } }, body);
  const message = (body as { error?: Partial<ErrorBody> } | undefined)?.error?.message;
  return badAnswer(address.url, `answered ${statusCode}: ${String(message).replace(/\.$/, '')}`);
}
