import { StipulaError } from '../protocol/errors.js';

export const OPERATOR_ERRORS = {
  NO_CHAIN: 'The folder holds no chain, and neither a genesis file nor a peer was given.',
  NO_NODE_KEY: "The folder holds no node's key.",
  BAD_NODE_KEY: "The node's key file is damaged.",
  BAD_SETTINGS: "The node's settings file is not valid.",
  BAD_DESCRIPTION: "The file is not an operator's description, or was changed after it was made.",
  BAD_FORK_FILE: "The proof of a fork in the node's folder is damaged.",
  NEWER_FORMAT: 'The file was written by a newer release.',
  VOTES_UNREADABLE: "The validator's record of its own votes cannot be read.",
  NOT_A_VALIDATOR: 'The name or key is not that of a validator.',
  NOT_GOVERNANCE: 'The request is not one that changes validators, members or rules.',
  REQUESTS_DIFFER: 'The files are not copies of one request.',
  WOULD_STALL: 'Too few of the validators that a change would leave are running.',
  DEVNET_DIFFERS: 'The folder holds another devnet than the one asked for, or no devnet.',
  DEVNET_FAILED: 'A node of the devnet did not start.',
} as const;

export function operatorError(code: keyof typeof OPERATOR_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
