import type { Receipt } from '../protocol/blocks/entries.js';
import { StipulaError, type ErrorBody } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';

/** Nothing happened: the client or a node would not take the request, or what was asked for does not exist. */
export class RefusedError extends StipulaError {
  override readonly name = 'RefusedError';
}

/** The request is in a block and changed nothing. That is final: sending it again gives the same receipt. */
export class FailedError extends StipulaError {
  override readonly name = 'FailedError';

  constructor(readonly receipt: Receipt) {
    super(receipt.error?.code ?? 'FAILED', receipt.error?.message ?? 'The request failed.');
  }
}

/** The request may be applied, or not. Wait for its id, or submit the same request again; do not write a new one. */
export class OutcomeUnknownError extends StipulaError {
  override readonly name = 'OutcomeUnknownError';

  constructor(
    readonly requestId: Hash,
    cause: ErrorBody,
  ) {
    super(cause.code, `The outcome of request ${requestId} is not known. ${cause.message}`, { cause });
  }

  override toJSON(): ErrorBody & { request_id: Hash } {
    return { ...super.toJSON(), request_id: this.requestId };
  }
}

/** No node gave an answer that could be used, and none was handed the request. */
export class UnavailableError extends StipulaError {
  override readonly name = 'UnavailableError';
}

/** A proxy answered for a node that it could not ask, so the URL itself is probably right. */
export class ProxyUnavailable extends UnavailableError {}

export function invalidOption(message: string): RefusedError {
  return new RefusedError('INVALID_OPTION', message);
}

/** The layers below throw plain `StipulaError`s, all of them before anything is sent. */
export function asClientError(error: unknown): unknown {
  const isTyped = [RefusedError, FailedError, OutcomeUnknownError, UnavailableError].some(
    (kind) => error instanceof kind,
  );
  if (isTyped || !(error instanceof StipulaError)) return error;
  return new RefusedError(String(error.code), error.message, { cause: error });
}
