import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import { isDevelopmentAddress } from '../../protocol/keys/development-keys.js';
import { DAY_MS, MINUTE_MS } from '../../protocol/values/duration.js';
import { LIMITS } from '../../protocol/limits.js';
import { namedSigners, type Action, type Message } from '../../protocol/requests/request.js';
import type { NodeStatus } from '../../shapes/status.js';
import type { Connection } from '../connection/connection.js';
import { invalidOption, RefusedError } from '../errors.js';
import { readRequestFile, type Attachments, type RequestFile } from '../request-file.js';

export interface MessageOptions {
  /** Of chain time. The default is 5 minutes for a request that is sent at once, and 7 days for a prepared one. */
  expiresInMs?: number;
  /** Any text of up to 64 characters. The default is random. */
  nonce?: string;
}

export interface PrepareParameters extends MessageOptions {
  action: Action;
}

export const DIRECT_EXPIRY_MS = 5 * MINUTE_MS;
const FILE_EXPIRY_MS = 7 * DAY_MS;
/** Keeps the longest expiry inside the limit on a node whose clock is a little behind. */
const CLOCK_MARGIN_MS = MINUTE_MS;

/**
 * Writes an unsigned request for any action.
 *
 * @example
 * const request = await client.prepare({ action: { mint: { issuer, symbol: 'GOLD', amount: '5' } } });
 */
export async function prepare(
  connection: Connection,
  { action, expiresInMs = FILE_EXPIRY_MS, nonce = bytesToHex(randomBytes(16)) }: PrepareParameters,
  attachments?: Attachments,
): Promise<RequestFile> {
  if (!(expiresInMs > 0 && expiresInMs <= LIMITS.expiryMs)) {
    throw invalidOption('A request must expire in the future, and within 30 days.');
  }
  // Asked anew each time, because anyone may have warped the chain's clock.
  const status = await connection.ask<NodeStatus>('/v1/status');
  const { time, development } = status;
  const expires = time + Math.min(Math.ceil(expiresInMs), LIMITS.expiryMs - CLOCK_MARGIN_MS);
  const message: Message = { chain_id: connection.seen.chainId ?? '', nonce, expires, ...action };
  const wellKnown = development ? undefined : namedSigners(message).find(isDevelopmentAddress);
  if (wellKnown) {
    const cause = `Everybody knows the key of ${wellKnown}, and this chain is not for development.`;
    throw new RefusedError('DEVELOPMENT_ONLY', cause);
  }
  const request = await readRequestFile({ message, signatures: [], attachments });
  const { deploy } = request.message;
  if (deploy) (await import('./chain-rules.js')).checkDeployable(status, deploy.code.bytecode);
  return request;
}
