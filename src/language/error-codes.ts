export const DIAGNOSTIC_CODES = {
  // Errors
  UNEXPECTED_CHARACTER: 'A character that is no part of the language',
  UNCLOSED_TEXT: 'Text without its closing quote on the same line',
  UNCLOSED_COMMENT: 'A comment without its closing */',
  BAD_LITERAL: 'A number, duration, date, asset symbol or convention that cannot be read, or cannot stand here',
  SYNTAX: 'Something other than what the grammar allows here',
  LINE_NUMBERS: 'The lines start with their numbers, as in a listing copied from a PDF',
  IMPORT_FAILED: 'A file that is imported cannot be found or read',
  MISSING_AGREEMENT: 'The contract has no agreement',
  NESTED_EVENT: 'An event inside another event',
  UNSUPPORTED_AMENDMENT: 'An amendment clause of higher-order Stipula',
  UNKNOWN_NAME: 'A name that nothing declares',
  UNKNOWN_FUNCTION: 'A call of something that is neither a built-in function nor a formula',
  ARGUMENT_COUNT: 'A call with too few or too many arguments',
  RECURSIVE_FORMULA: 'A formula that uses itself, directly or through others',
  DUPLICATE_NAME: 'One name declared twice',
  RESERVED_NAME: '`now`, `true`, `false` or `__proto__` declared as a name',
  MISUSED_NAME: 'A party, field or asset where another kind of name is needed',
  PARAMETER_IN_EVENT: 'An event uses a parameter of the function that schedules it',
  UNCLEAR_SOURCE: 'A move that names no asset to take from, or several',
  TYPE_CONFLICT: 'A value of one type where another is needed',
  ASSET_CONFLICT: 'A move between two kinds of asset',
  LIMIT_EXCEEDED: 'The source is past one of the limits',
  // Warnings
  IMPLIED_PARTY: 'A caller that the agreement does not list becomes a party',
  UNQUOTED_TEXT: 'An undeclared word sent to a party is taken as text',
  UNQUOTED_DATE: 'A date without quotes is arithmetic on three numbers',
  HIDDEN_NAME: 'A parameter hides a field or asset',
  ASSET_RETURNED: 'What a function leaves in an asset parameter goes back to the caller',
  SELF_MOVE: 'A move from an asset to itself does nothing',
  BARE_DURATION: "A number without a unit is a duration in the contract's time unit",
  MIXED_ARROWS: "The file uses both `=>` and `==>`; the agreement's arrow sets the time unit",
  INIT_IGNORED: '`init` names another state than the agreement does',
  INVISIBLE_CHARACTER: 'A comment or text holds a character that can change how the source looks',
  GARBLED_TEXT: 'A comment or text looks as if the file were in an encoding that is not read',
  NOT_PORTABLE: 'With `check --portable`: something that other Stipula tools lack',
} as const;

export type DiagnosticCode = keyof typeof DIAGNOSTIC_CODES;

export const ARTIFACT_ERROR_CODES = {
  BAD_ARTIFACT: 'The file is not a contract artifact, or its parts do not belong together',
  NEWER_ARTIFACT: 'The artifact has a newer format or compiler version than this release knows',
} as const;
