/** All are warnings: a contract with any of them still compiles, and with any but the last it can be deployed. */
export const FINDING_CODES = {
  UNREACHABLE_CLAUSE: 'No run of the contract carries out this function or event',
  CONDITIONAL_CLAUSE: 'An event runs only for some agreed values',
  NOT_DECIDED: 'The search could neither reach a clause nor rule it out, or stopped at its bound',
  LOCKED_ASSET: 'After some run, an asset holds value that nothing pays to any party',
  POSSIBLY_LOCKED_ASSET: 'The search found a lock, but no replay on the ledger confirmed it',
  STALLED_ASSET: "The contract holds one party's assets, no deadline is pending, and only others can move",
  POSSIBLY_STALLED_ASSET: 'The search found a stall, but no replay on the ledger confirmed it',
  STATE_NEVER_ENTERED: 'Neither the agreement nor any clause leads to this state',
  UNSET_FIELD: 'A field can be read before it has a value',
  EMPTY_MOVE: 'A move from an asset that is always empty at that point',
  PAST_DATE: 'A deadline or a comparison with `now` rests on a date that has passed',
  UNUSED_FIELD: 'The parties agree on a field that nothing reads',
  STALE_DEADLINE: 'A function sets a deadline again while its earlier one is still pending, and that one can run',
  CUT_PAYMENT: 'A payment rests on a quotient that was cut, and so can fall a cent short',
  UNPAYABLE_AMOUNT: 'A condition asks for exactly an amount that can have more decimals than the asset',
  JOINED_NUMBERS: '`^` joins numbers as text, where a power seems to be meant',
  DIVISION_BY_MONTHS: 'The time between two instants is divided by months or years, which fails',
  TOO_LARGE_TO_DEPLOY: 'The contract is over a cap of protocol 2',
} as const;

export type FindingCode = keyof typeof FINDING_CODES;

export const CHECK_ERROR_CODES = {
  STRICT_CHECK_FAILED: 'The contract has warnings, and `--strict` was given',
} as const;
