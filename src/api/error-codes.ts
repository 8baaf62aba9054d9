import { HaltError, StipulaError, type ErrorBody } from '../protocol/errors.js';

export const API_ERRORS = {
  BAD_HTTP: 'What was sent is not HTTP that the node can read.',
  ORIGIN_NOT_ALLOWED: "The node's `--allow-origin` does not list the site whose page is asking.",
  HOST_NOT_ALLOWED: "The node's `--allow-host` does not list the name by which it was asked.",
  UNKNOWN_ROUTE: 'The API has no such path.',
  WRONG_METHOD: 'The path does not take this method.',
  INVALID_PARAMETER: 'A part of the path or of the query is not valid.',
  BODY_TOO_LARGE: 'The body is over the size limit.',
  BATCH_TOO_LARGE: 'The array holds more than 500 requests.',
  AMBIGUOUS_ID: 'More than one id starts with these digits.',
  UNKNOWN_ID: 'No instance, contract, request or seal has this id.',
  UNKNOWN_REQUEST: 'This node knows no request with this id.',
  UNKNOWN_BLOCK: 'The chain has not reached this height.',
  UNKNOWN_SEAL: 'No seal has, or had, this id.',
  HISTORY_UNAVAILABLE: 'The node began from a snapshot, and lacks the blocks before it.',
  RATE_LIMITED: 'This client has asked for more than its share.',
  NODE_BUSY: 'The node is at one of its limits.',
  NODE_BEHIND: 'The node did not reach `min_height` in time.',
  NODE_SYNCING: 'The node is still catching up with the chain.',
  NODE_STALLED: 'The node has work, and no block has come for too long.',
  INTERNAL_ERROR: 'The node has a bug. Its log has the details.',
} as const;

export function apiError(code: keyof typeof API_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}

const CODES_BY_STATUS = {
  403: ['NOT_A_MEMBER', 'DEVELOPMENT_ONLY', 'ORIGIN_NOT_ALLOWED', 'HOST_NOT_ALLOWED'],
  404: [
    'UNKNOWN_ROUTE',
    'UNKNOWN_ID',
    'UNKNOWN_REQUEST',
    'UNKNOWN_BLOCK',
    'UNKNOWN_SEAL',
    'UNKNOWN_CONTRACT',
    'UNKNOWN_INSTANCE',
    'UNKNOWN_ASSET',
    'HISTORY_UNAVAILABLE',
  ],
  405: ['WRONG_METHOD'],
  413: ['BODY_TOO_LARGE', 'BATCH_TOO_LARGE', 'REQUEST_TOO_LARGE'],
  422: ['UNEXECUTABLE_REQUEST'],
  429: ['RATE_LIMITED', 'TOO_MANY_PENDING'],
  503: ['NODE_BUSY', 'NODE_BEHIND', 'NODE_SYNCING', 'NODE_STOPPED', 'MEMPOOL_FULL'],
};

const STATUS_OF_CODE = new Map(
  Object.entries(CODES_BY_STATUS).flatMap(([status, codes]) => codes.map((code) => [code, Number(status)])),
);

export function failureOf(error: unknown): { status: number; error: ErrorBody } {
  if (error instanceof HaltError) return { status: 503, error: { code: error.code, message: error.message } };
  if (error instanceof StipulaError) {
    const body = error.toJSON();
    return { status: STATUS_OF_CODE.get(body.code) ?? 400, error: body };
  }
  // The framework's own refusals, such as that of a path with a broken escape.
  const { statusCode = 500, message = '' } = (error ?? {}) as { statusCode?: number; message?: string };
  if (statusCode >= 400 && statusCode < 500) return { status: statusCode, error: { code: 'BAD_HTTP', message } };
  return { status: 500, error: { code: 'INTERNAL_ERROR', message: API_ERRORS.INTERNAL_ERROR } };
}
