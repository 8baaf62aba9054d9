import { StipulaError } from '../protocol/errors.js';

export const LEDGER_ERRORS = {
  EXPIRED: 'The request expired before it was included in a block.',
  EXPIRY_TOO_FAR: 'The request expires more than 30 days from now.',
  ALREADY_INCLUDED: 'The request is in a block already.',
  NOT_A_MEMBER: 'Only listed members may send this request on this chain.',
  DEVELOPMENT_ONLY: 'The faucet, warps and well-known keys work on development chains only.',
  NO_QUORUM: 'A governance request lacks the signatures of a quorum of validators.',
  INVALID_GOVERNANCE: 'The change of validators, members or protocol version cannot be made.',
  UPGRADE_REQUIRED: 'The chain has moved to a protocol version that this release does not know.',
  PROTOCOL_TOO_OLD: 'The request needs a newer protocol version than the chain runs.',
  UNKNOWN_CONTRACT: 'No contract has this id.',
  UNKNOWN_INSTANCE: 'No instance has this id.',
  UNKNOWN_ASSET: 'No asset has this symbol.',
  WRONG_PARTIES: "The agreement's roles are not the contract's.",
  INVALID_ASSETS: 'The agreement does not name exactly one kind of asset for each of the asset groups.',
  STALE_STEP: 'The instance has moved on since the call was written.',
  SEAL_UNAVAILABLE: "The seal is spent, is someone else's, or never existed.",
  SEAL_LOCKED: "The request's signature does not unlock the seal.",
  MIXED_SEALS: 'The seals of one payment or merge hold different assets.',
  SYMBOL_TAKEN: 'An asset with this symbol exists.',
  NOT_MINTABLE: "The asset's supply is fixed.",
  NOT_THE_ISSUER: "Only an asset's issuer may mint it.",
  SUPPLY_TOO_LARGE: 'The supply would reach 10^38.',
  TOO_MANY_DEADLINES: 'The instance would have more pending deadlines than the chain allows.',
  DEADLINES_FIRST: 'The instance has deadlines that are due and not yet settled. A call waits for them.',
  CONTRACT_TOO_LARGE: 'The contract is over a cap on its size, so it cannot be deployed or agreed.',
  WORK_LIMIT: "At protocol 1, the instance's deadlines that fell due together needed more work than is allowed.",
  WARP_TOO_FAR: 'The warp would leave too little time before the year 10000.',
} as const;

/** `subject` is what needs the newer rules, as in `An agreement's calendar`. */
export function protocolTooOld(subject: string): StipulaError {
  return ledgerError(
    'PROTOCOL_TOO_OLD',
    `${subject} needs protocol 2, and this chain runs protocol 1. Its validators can upgrade it with ` +
      '`stipula validators propose --upgrade 2`; on a devnet, use `stipula devnet --upgrade`.',
  );
}

export function ledgerError(code: keyof typeof LEDGER_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}
