import { StipulaError } from '../protocol/errors.js';

export const CLIENT_ERRORS = {
  NODE_UNREACHABLE: 'No node answered.',
  BAD_ANSWER: 'What answered is not a Stipula node, or its answer makes no sense.',
  PROXY_REFUSED:
    'A proxy before the node wants a login or another one, forbids access, or finds the request too large.',
  UNTRUSTED_CERTIFICATE: 'The TLS certificate is of an unknown authority, is out of date, or is for another name.',
  REDIRECTED: 'The URL redirects, and the request could not follow.',
  TIMEOUT: 'The request had no receipt when the time to wait ran out. It may still be applied.',
  CLIENT_FAULT: 'The client itself failed after it had sent a request, which may still be applied.',
  INVALID_OPTION: 'An option or parameter that was given to the client cannot be used.',
  INVALID_KEY: 'The text is not a secret key, or names no development account.',
  BAD_RECOVERY_PHRASE: 'The words are not a BIP-39 recovery phrase.',
  COMPILE_FAILED: 'The source has errors.',
  CONTRACT_UNVERIFIED: 'The deployed bytecode or interface is not what the deployed source compiles to.',
  UNKNOWN_SEAL: 'None of the seals, or more than one, starts with these digits.',
  NOTHING_TO_MERGE: 'The account has fewer than two seals of the asset.',
  INVALID_RECORD: 'The record is not as it was exported.',
  NEWER_RECORD: 'The record was written by a newer release.',
} as const;

export function clientError(code: keyof typeof CLIENT_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
