import { StipulaError } from '../protocol/errors.js';

export const SVM_ERROR_CODES = {
  INVALID_BYTECODE: 'The bytecode is malformed or breaks a rule of the loader.',
  UNKNOWN_FUNCTION: 'The contract has no function of that name.',
  UNKNOWN_OBLIGATION: 'The contract has no obligation of that name.',
  WRONG_STATE: "The function cannot be called in the instance's present state.",
  WRONG_PARTY: 'The caller is not a party that may call the function.',
  GUARD_FAILED: "The function's condition is false.",
  MISSING_ARGUMENT: 'A parameter or agreed field was given no value.',
  UNKNOWN_ARGUMENT: 'A value was given for a name that is no parameter or agreed field.',
  INVALID_ARGUMENT: 'A value cannot be read as the type that the contract needs.',
  MISSING_PAYMENT: 'An asset parameter was given no payment.',
  UNKNOWN_PAYMENT: 'A payment was given for a name that is no asset parameter.',
  WRONG_ASSET: 'A payment or a move is in another kind of asset than its destination holds.',
  INSUFFICIENT_HOLDING: 'A move takes more than its source holds.',
  NEGATIVE_AMOUNT: 'A move or a payment is of a negative amount.',
  NO_VALUE: 'A field or variable was read before it had a value.',
  TYPE_MISMATCH: 'An operation met a value of a type that it cannot take.',
  OVERFLOW: 'A number, instant or duration left its range.',
  DIVISION_BY_ZERO: 'The contract divided by zero.',
  OUT_OF_DOMAIN: 'A built-in function was given a value for which it has no result.',
  INVALID_SERIES:
    'A recurring event has a period of under a minute, or a count that is not a whole number up to 10,000.',
  INEXACT_DURATION: 'The result would depend on the length of a month.',
  STACK_UNDERFLOW: 'The bytecode took a value from an empty stack.',
  EXECUTION_LIMIT: 'The run passed a limit on steps, stack, effects or the size of values.',
  RAISED: 'The bytecode failed the call with RAISE.',
} as const;

export type SvmErrorCode = keyof typeof SVM_ERROR_CODES;

/** Ends a run. `cause` is one or more whole sentences. */
export function trap(code: SvmErrorCode, cause: string): never {
  throw new StipulaError(code, cause);
}
