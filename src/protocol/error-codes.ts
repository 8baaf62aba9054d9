import { StipulaError } from './errors.js';

export const PROTOCOL_ERRORS = {
  INVALID_JSON: 'The text is not JSON, or is JSON that two programs could read differently.',
  INVALID_REQUEST: 'The request does not have the shape of one.',
  REQUEST_TOO_LARGE: 'The request is over the size limit.',
  WRONG_CHAIN: 'The request, folder or peer belongs to another chain.',
  MISSING_SIGNATURE: 'Someone whom the request names has not signed it.',
  UNEXPECTED_SIGNATURE: 'The request carries a signature that it does not need, or the same one twice.',
  BAD_SIGNATURE: 'A signature does not match the message.',
  INVALID_ADDRESS: 'The text is not an address.',
  INVALID_NUMBER: 'The text is not a number, is ambiguous, or is out of range.',
  INVALID_AMOUNT: 'The amount is negative, ambiguous, finer than its asset, or in another asset.',
  INVALID_DURATION: 'The text is not a duration, or is out of range.',
  INVALID_INSTANT: 'The text is not a date, or is an ambiguous one.',
  INVALID_GENESIS: 'The genesis file is not valid.',
  INVALID_PROOF: 'A certificate or Merkle proof does not hold.',
  INSUFFICIENT_FUNDS: 'The seals do not cover the amount.',
  TOO_MANY_SEALS: 'The amount is spread over more seals than one request may spend.',
} as const;

export function protocolError(code: keyof typeof PROTOCOL_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
