// What this language has and the other Stipula tools lack.
import { diagnosticAt, type Diagnostic, type Span } from './diagnostic.js';
import { LANGUAGE_LIMITS } from './limits.js';

/** Each with the compiler version that brought it, and what standard Stipula has in its place. */
const ADDITIONS = {
  symbol: [1, 'A symbol after an asset', 'Leave it out, and name the kind of asset when you agree.'],
  series: [2, 'A recurring event', 'Write one event for each occurrence.'],
  label: [2, 'A named event', 'Give the event a state of its own, which the contract leaves to stop it.'],
  cancel: [2, 'cancel', "Move the contract out of the event's state."],
  condition: [2, 'A condition on an event', "Put an if in the event's body."],
  'agreement-event': [2, 'An event among the clauses', 'Schedule it in the function that is called first.'],
  call: [2, 'A call of a function or formula', 'Write the arithmetic out, or agree on the result as a field.'],
  formula: [2, 'A formula', 'Write its expression out wherever it is used.'],
  import: [2, 'import', 'Write the formulas out wherever they are used.'],
  'state-list': [2, 'A comma between states', 'List states without commas: @Signed @Paid Buyer: ...'],
  'party-list': [2, 'A list of parties after ->', 'Write one statement for each party.'],
} as const;

export interface Addition {
  kind: keyof typeof ADDITIONS;
  span: Span;
}

/** The lowest that has them all. */
export function compilerVersionFor(additions: readonly Addition[]): number {
  return additions.reduce((version, { kind }) => Math.max(version, ADDITIONS[kind][0]), 1);
}

export function portabilityWarnings(additions: readonly Addition[]): Diagnostic[] {
  return additions.slice(0, LANGUAGE_LIMITS.diagnostics).map(({ kind, span }) => {
    const [, what, instead] = ADDITIONS[kind];
    return diagnosticAt('warning', 'NOT_PORTABLE', span, `${what} is not read by other Stipula tools.`, instead);
  });
}
